using LobDriver.Providers;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>
/// The write locks of a transaction that the provider begins. Each is taken before its database is read, since waiting for it afterwards can fail.
/// BEGIN IMMEDIATE would take those of all attached databases, so theirs are put off until the transaction turns to them.
/// </summary>
internal sealed class WriteLocks(SqliteDatabase database)
{
    private readonly List<string> _putOff = [];
    private string? _expected;

    public void BeginTransaction(IoMode io)
    {
        List<string> attached = [.. database.ListFiles(io).Select(file => file.Schema).Where(schema => schema is not (SqliteDatabase.Main or SqliteDatabase.Temp))];
        if (attached.Count == 0)
        {
            database.Execute("BEGIN IMMEDIATE", io);
            return;
        }

        database.Execute("BEGIN", io);
        try
        {
            Lock(SqliteDatabase.Main, io);
        }
        catch when (database.InTransaction)
        {
            database.Execute("ROLLBACK", io.Uncancellable);
            throw;
        }

        _putOff.AddRange(attached);
    }

    public void EndTransaction()
    {
        _putOff.Clear();
        _expected = null;
    }

    /// <summary>Takes a database's lock, if it has been put off.</summary>
    public void Take(string schema, IoMode io)
    {
        if (!_putOff.Contains(schema))
            return;
        Lock(schema, io);
        _putOff.Remove(schema);
    }

    /// <summary>Says that the next statement uses a database, which it need not name.</summary>
    public void Expect(string schema) => _expected = _putOff.Count > 0 ? schema : null;

    public void TakeFor(SqlStatement statement, IoMode io)
    {
        for (int i = _putOff.Count - 1; i >= 0; i--)
        {
            if (_putOff[i] == _expected || statement.CountMentions(_putOff[i]) > 0)
                Take(_putOff[i], io);
        }
    }

    // This pragma is the one write that needs no table and changes no content.
    private void Lock(string schema, IoMode io)
    {
        try
        {
            database.Execute($"PRAGMA {SqlSyntax.Quote(schema)}.incremental_vacuum(1)", io);
        }
        catch (SqliteException exception) when (exception.SqliteErrorCode == SQLITE_READONLY)
        {
            // It has no write lock to take, and can still be read.
        }
    }
}
