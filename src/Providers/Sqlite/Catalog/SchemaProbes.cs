using LobDriver.Providers;
using Microsoft.Data.Sqlite;

namespace LobDriver.Sqlite;

/// <summary>
/// Notices schema changes by a statement for each database, which SQLite prepares again after any, whoever made or undid it.
/// A running probe holds a read transaction, so only the databases that a call uses are probed.
/// </summary>
internal sealed class SchemaProbes(SqliteDatabase database)
{
    private readonly Dictionary<string, SqliteStatement> _probes = [];
    private int _pins;

    /// <summary>Grows when a schema may have changed, as of the last <see cref="Hold"/> of its database.</summary>
    public long Generation { get; private set; }

    /// <summary>Lets <see cref="Hold"/> be called until the result is disposed. Pins nest.</summary>
    public SchemaPin Pin()
    {
        _pins++;
        return new SchemaPin(this);
    }

    public void Unpin()
    {
        _pins--;
        if (_pins > 0)
            return;
        foreach (SqliteStatement probe in _probes.Values)
        {
            if (probe.IsRunning)
                probe.Reset();
        }
    }

    /// <summary>Holds a read transaction on a database until the outermost pin ends, and brings <see cref="Generation"/> up to date.</summary>
    public void Hold(string schema, IoMode io)
    {
        // Each probe covers the temporary database too, whose tables hide all others.
        schema = schema == SqliteDatabase.Temp ? SqliteDatabase.Main : schema;
        while (!TryHold(schema, io))
        {
            DropIdleProbes();
            Generation++;
        }
    }

    private static string Touch(string schema) => $"(SELECT 1 FROM {SqlSyntax.Quote(schema)}.sqlite_master LIMIT 0)";

    private bool TryHold(string schema, IoMode io)
    {
        bool isNew = !_probes.ContainsKey(schema);
        if (isNew)
        {
            bool isDetached = schema != SqliteDatabase.Main && !database.ListFiles(io).Exists(file => file.Schema == schema);
            if (isDetached)
                return true;
            _probes[schema] = database.Prepare($"SELECT {Touch(SqliteDatabase.Temp)}, {Touch(schema)}", io);
        }

        SqliteStatement probe = _probes[schema];
        bool isCurrent = probe.IsRunning;
        try
        {
            isCurrent = isCurrent || (probe.Step(io) && !probe.WasReprepared);
        }
        catch (SqliteException exception) when (!isNew && exception.SqliteErrorCode == SQLitePCL.raw.SQLITE_ERROR)
        {
            // The database has been detached.
        }
        finally
        {
            if (!isCurrent)
                probe.Reset();
        }

        return isCurrent;
    }

    // All descriptions end with their generation, so the other probes have nothing left to report.
    private void DropIdleProbes()
    {
        foreach ((string schema, SqliteStatement probe) in _probes)
        {
            if (!probe.IsRunning && _probes.Remove(schema))
                probe.Dispose();
        }
    }
}
