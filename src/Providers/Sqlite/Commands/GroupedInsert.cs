using System.Text;
using LobDriver.Providers;
using Microsoft.Data.Sqlite;

using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>Runs a batch of plain one-row inserts many rows to a statement, where nothing in the database could tell the difference.</summary>
internal sealed class GroupedInsert
{
    // Below this, looking the table up costs more than grouping saves.
    private const int MinEntries = 500;
    private const int MaxParameters = 192;
    private const int MaxValueLength = 16 << 10;
    private const int TextStackSize = 16 << 10;

    private readonly SqliteDatabase _database;
    private readonly StatementBatch _batch;
    private readonly SqlStatement _sql;
    private readonly SqliteStatement _statement;
    private readonly int _rowIdParameter;
    private readonly int _rows;

    private GroupedInsert(SqliteDatabase database, StatementBatch batch, int rowIdParameter, IoMode io)
    {
        _database = database;
        _batch = batch;
        _sql = batch.GetStatement(0);
        _rowIdParameter = rowIdParameter;
        _rows = MaxParameters / _sql.ParameterCount;

        // OR FAIL spares each statement a journal of its own, and counts the rows that it keeps.
        string row = $", ({string.Join(", ", Enumerable.Repeat('?', _sql.ParameterCount))})";
        _statement = database.Start($"INSERT OR FAIL{_sql.ToNative(_ => "?")["insert".Length..]}\n{string.Concat(Enumerable.Repeat(row, _rows - 1))}", io).Statement;
    }

    /// <summary>Gives null where grouping does not apply, or one of the connection's limits or its authorizer forbids it.</summary>
    public static GroupedInsert? TryPrepare(SessionState session, StatementBatch batch, IoMode io)
    {
        SqlStatement sql = batch.GetStatement(0);
        if (batch.Count < MinEntries || sql.ParameterCount > MaxParameters / 2 || SqlWrite.Parse(sql) is not { IsPlainInsert: true } write)
            return null;
        try
        {
            // Looking a table up would lock attached databases that the batch does not touch.
            if (HasAttachments(session.Database, io))
                return null;
            if (session.Catalog.Describe(write.Table, io) is not { Columns.Count: > 0 } table || !table.TakesGroupedRows(session.Database, io))
                return null;

            SqliteColumn?[] targets = table.SoleTargetsOf(write, sql.ParameterCount);
            if (targets.Contains(null))
                return null;
            int rowIdParameter = Array.FindIndex(targets, column => column!.IsAutoIncrement);
            return new GroupedInsert(session.Database, batch, rowIdParameter, io);
        }
        catch (SqliteException refusal) when (refusal.SqliteErrorCode is SQLITE_ERROR or SQLITE_TOOBIG or SQLITE_AUTH)
        {
            return null;
        }
    }

    /// <summary>Runs entries from the given one, and gives the first that is left. Running that one singly reports its fault, if it has one.</summary>
    public int Run(int entry, IoMode io)
    {
        Span<byte> textStack = stackalloc byte[TextStackSize];
        _batch.Current = null;

        // The last entry runs singly, so that SQLite's changes() is its count.
        for (int inserted = _rows; inserted == _rows && _batch.Count - entry > _rows;)
        {
            io.ThrowIfCancelled();
            inserted = InsertGroup(entry, textStack, io);
            for (int end = entry + inserted; entry < end; entry++)
                _batch.SetCount(entry, 1);
        }

        return entry;
    }

    private static bool HasAttachments(SqliteDatabase database, IoMode io)
    {
        using SqliteRun run = database.Start("SELECT 1 FROM pragma_database_list WHERE seq > 1", io);
        return run.Step();
    }

    private static bool IsOneEntrysFault(Exception failure) =>
        failure is SqliteException { SqliteErrorCode: SQLITE_CONSTRAINT or SQLITE_ERROR } or LobDriverException { Code: LobErrorCode.TypeMismatch } or EncoderFallbackException;

    private int InsertGroup(int first, Span<byte> textStack, IoMode io)
    {
        using HeldMutex held = _database.HoldMutex();
        int before = _database.TotalChanges;
        try
        {
            if (!TryBind(first, textStack))
                return 0;
            _statement.Step(io);
        }
        catch (Exception failure) when (_database.InTransaction && IsOneEntrysFault(failure))
        {
            // The entries that are left run singly next, and one of them reports this.
        }
        finally
        {
            _statement.Unbind();
        }

        return _database.ChangesSince(before);
    }

    private bool TryBind(int first, Span<byte> textStack)
    {
        for (int entry = first, index = 1; entry < first + _rows; entry++)
        {
            ReadOnlySpan<SqlValue> values = _batch.GetParameters(entry).Span;
            if (_batch.GetStatement(entry) != _sql)
                return false;

            // A rowid that is no integer fails without saying how many rows came before it.
            if (_rowIdParameter >= 0 && values[_rowIdParameter] is { Whole: null, IsNull: false })
                return false;
            foreach (ref readonly SqlValue value in values)
            {
                bool isSmall = value.Reference is null or string { Length: <= MaxValueLength } or byte[] { Length: <= MaxValueLength };
                if (!isSmall || DecimalForms.IsLongWhole(value))
                    return false;
                _statement.Bind(index, value, ref textStack);
                index++;
            }
        }

        return true;
    }
}
