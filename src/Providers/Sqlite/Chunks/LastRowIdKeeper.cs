using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>Gives <c>last_insert_rowid()</c> back to the caller after chunks have been inserted.</summary>
internal sealed class LastRowIdKeeper(SqliteDatabase database, SqlName chunks)
{
    private readonly long _callers = database.LastRowId;

    /// <summary>Call it inside the scope that inserted the chunks.</summary>
    public void Restore(IoMode io)
    {
        if (database.LastRowId == _callers || database.TrySetLastRowId(_callers))
            return;

        // In SQL only an insert sets it. So the chunk that has this rowid replaces itself, or else a row stands there for a moment.
        if (Change($"REPLACE INTO {chunks} (rowid, lob, chunk, data) SELECT rowid, lob, chunk, data FROM {chunks} WHERE rowid = ?1", io))
            return;
        Change($"INSERT INTO {chunks} (rowid, lob, chunk, data) VALUES (?1, 'none', 'none', x'')", io);
        Change($"DELETE FROM {chunks} WHERE rowid = ?1", io);
    }

    private bool Change(string sql, IoMode io)
    {
        using SqliteRun run = database.Start(sql, io.Uncancellable, SqlValue.From(_callers));
        run.Step();
        return database.Changes == 1;
    }
}
