using LobDriver.Providers;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>
/// With <c>read_uncommitted</c>, the other connections of a shared cache change pages under this one's open handles,
/// and no counter shows it.
/// </summary>
internal static class DirtyReads
{
    private const int CacheUsedShared = 11;

    public static bool AreAllowed(SqliteDatabase database, IoMode io)
    {
        using SqliteRun run = database.Start("PRAGMA read_uncommitted", io);
        return run.Step() && run.Integer(0) != 0;
    }

    /// <summary>Whether the cache is shared now, or was opened to be.</summary>
    public static bool HasSharedCache(SqliteDatabase database)
    {
        var settings = new SqliteConnectionStringBuilder(database.Connection.ConnectionString);
        return settings.Cache == SqliteCacheMode.Shared || settings.DataSource.Contains("cache=shared", StringComparison.Ordinal) || HasCompany(database);
    }

    // The second figure divides each cache among its connections.
    private static bool HasCompany(SqliteDatabase database)
    {
        database.Check(sqlite3_db_status(database.Handle, SQLITE_DBSTATUS_CACHE_USED, out int whole, out _, 0));
        database.Check(sqlite3_db_status(database.Handle, CacheUsedShared, out int share, out _, 0));
        return share != whole;
    }
}
