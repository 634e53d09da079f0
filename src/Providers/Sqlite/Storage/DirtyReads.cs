using LobDriver.Providers;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>
/// With <c>read_uncommitted</c>, the other connections of a shared cache change pages under this one's open handles,
/// and no counter shows it. Ask inside a pin of the catalog.
/// </summary>
internal sealed class DirtyReads(SqliteDatabase database, SchemaProbes probes)
{
    private const int CacheUsedShared = 11;

    private (long Generation, bool IsOn) _pragma = (-1, false);

    /// <summary>Whether the pragma is on. A private cache does not make it harmless for long, since another connection may join at any time.</summary>
    public bool AreAllowed(IoMode io)
    {
        // Setting it makes SQLite prepare every statement again, which starts a generation.
        if (_pragma.Generation != probes.Generation)
        {
            using SqliteRun run = database.Start("PRAGMA read_uncommitted", io);
            _pragma = (probes.Generation, run.Step() && run.Integer(0) != 0);
        }

        return _pragma.IsOn;
    }

    /// <summary>Whether the pragma is on, and the cache is shared now or was opened to be.</summary>
    public bool AreExpected(IoMode io) => AreAllowed(io) && (AsksForSharedCache() || HasCompany());

    private bool AsksForSharedCache()
    {
        var settings = new SqliteConnectionStringBuilder(database.Connection.ConnectionString);
        return settings.Cache == SqliteCacheMode.Shared || settings.DataSource.Contains("cache=shared", StringComparison.Ordinal);
    }

    // The second figure divides each cache among its connections.
    private bool HasCompany()
    {
        database.Check(sqlite3_db_status(database.Handle, SQLITE_DBSTATUS_CACHE_USED, out int whole, out _, 0));
        database.Check(sqlite3_db_status(database.Handle, CacheUsedShared, out int share, out _, 0));
        return share != whole;
    }
}
