using LobDriver.Providers;

namespace LobDriver.Sqlite;

internal sealed class SqliteLobCommand(SessionState session, SqlStatement sql) : ProviderCommand
{
    // The connection's mutex is let go after this many, because the finalizer thread may be waiting for it.
    private const int EntriesPerRun = 256;
    private const int TextStackSize = 2048;

    private readonly CommandStatement _statement = new(session, sql);
    private ((long, int)? Moment, ViewInsert? Found) _viewInsert;

    public override ValueTask<StatementShape> DescribeAsync(IoMode io)
    {
        using SchemaPin pin = session.Catalog.PinAvailable(io);
        using SqliteStatement statement = session.Database.Prepare(sql.ToNative("?"), io);

        // SQLite gives parameters no types, but one that goes straight into a column has that column's.
        SqliteColumn?[] targets = SqlWrite.Parse(sql) is { } write && session.Catalog.Describe(write.Table, io) is { } table
            ? table.SoleTargetsOf(write, sql.ParameterCount)
            : new SqliteColumn?[sql.ParameterCount];
        return new(new StatementShape([.. targets.Select(column => column?.TypeName ?? "")], statement.Columns));
    }

    public override ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        SqliteStatement statement = _statement.For(parameters.Span, io);
        if (Bind(statement, parameters.Span))
            return ExecuteStreamedAsync(statement, parameters, io);
        try
        {
            return new(Finish(statement, session.Database.TotalChanges, hasRow: true, io));
        }
        finally
        {
            statement.Reset();
        }
    }

    /// <summary>Runs a batch's entries from the first, while they are of this statement and bind no large value. Gives how many it ran.</summary>
    public int ExecuteSimpleEntries(StatementBatch batch, IoMode io)
    {
        batch.Current = 0;
        SqliteStatement statement = _statement.For(batch.GetParameters(0).Span, io);
        int entry = 0;

        // The first entry takes the write lock, under which the table can be looked up without waiting on a writer.
        if (!TryExecuteRun(statement, batch, ref entry, 1, io))
            return entry;
        entry = GroupedInsert.TryPrepare(session, batch, io)?.Run(entry, io) ?? entry;
        while (entry < batch.Count && TryExecuteRun(statement, batch, ref entry, EntriesPerRun, io))
            session.ThrowIfTransactionLost();
        return entry;
    }

    public override async ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io)
    {
        session.Locks.TakeFor(sql, io);

        // The pin lasts until the query has its own read transaction, so both see one schema.
        using SchemaPin pin = assumedTables.Count > 0 ? session.Catalog.Pin(assumedTables, io) : default;
        if (assumedTables.Any(table => ((SqliteTable)table).Generation != session.Catalog.Generation))
            return null;
        SqliteStatement statement = _statement.For(parameters.Span, io);
        return FindViewInsert(statement) is { } insert
            ? await StartOnViewAsync(insert, statement, parameters, io).ConfigureAwait(false)
            : await StartAsync(statement, parameters, assumedTables, io).ConfigureAwait(false);
    }

    protected override void Dispose(bool disposing)
    {
        _statement.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>Binds every value but large ones, and says whether there are any of those.</summary>
    private static bool Bind(SqliteStatement statement, ReadOnlySpan<SqlValue> values, scoped Span<byte> textStack = default)
    {
        bool hasInputs = false;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i].Kind == SqlValueKind.Other && values[i].Reference is LobInput)
                hasInputs = true;
            else
                statement.Bind(i + 1, values[i], ref textStack);
        }

        return hasInputs;
    }

    private ViewInsert? FindViewInsert(SqliteStatement statement)
    {
        if (sql.Effect != SqlEffect.Changes)
            return null;
        var moment = (session.Context.SchemaEpoch, statement.Repreparations);
        if (_viewInsert.Moment != moment)
            _viewInsert = (moment, ViewInsert.Recognize(session, sql));
        return _viewInsert.Found;
    }

    private ValueTask<RowReader> StartOnViewAsync(ViewInsert insert, SqliteStatement statement, ReadOnlyMemory<SqlValue> parameters, IoMode io) =>
        insert.RunAsync(() => StartAsync(statement, parameters, [], io), io);

    private async ValueTask<RowReader> StartAsync(SqliteStatement statement, ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io)
    {
        try
        {
            RowIdStamp? stamp = session.RowIds.Stamp(assumedTables, io);
            int before = session.Database.TotalChanges;

            // SQLite makes all of a statement's changes in its first step.
            (bool hasRow, WriteScope? scope) = Bind(statement, parameters.Span)
                ? await new StreamedBinding(session, sql, statement).StartAsync(parameters, io).ConfigureAwait(false)
                : (statement.Step(io), null);
            return new SqliteRowReader(session, statement, hasRow, stamp, scope, before);
        }
        catch
        {
            statement.Reset();
            throw;
        }
    }

    private bool TryExecuteRun(SqliteStatement statement, StatementBatch batch, ref int entry, int most, IoMode io)
    {
        SqliteDatabase database = session.Database;
        Span<byte> textStack = stackalloc byte[TextStackSize];
        using HeldMutex held = database.HoldMutex();
        try
        {
            for (int end = entry + Math.Min(most, batch.Count - entry); entry < end; entry++)
            {
                io.ThrowIfCancelled();
                batch.Current = entry;
                ReadOnlySpan<SqlValue> values = batch.GetParameters(entry).Span;
                if (batch.GetStatement(entry) != sql || !_statement.Suits(values, io) || Bind(statement, values, textStack))
                    return false;
                batch.SetCount(entry, Finish(statement, database.TotalChanges, hasRow: true, io));
                statement.Rewind();
            }

            return true;
        }
        finally
        {
            statement.Unbind();
        }
    }

    private async ValueTask<long> ExecuteStreamedAsync(SqliteStatement statement, ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        int before = session.Database.TotalChanges;
        WriteScope? scope = null;
        try
        {
            (bool hasRow, scope) = await new StreamedBinding(session, sql, statement).StartAsync(parameters, io).ConfigureAwait(false);
            long changed = Finish(statement, before, hasRow, io);
            if (scope is not null)
                await scope.CommitAsync(io).ConfigureAwait(false);
            return changed;
        }
        catch when (scope is not null)
        {
            statement.Reset();
            await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
            throw;
        }
        finally
        {
            statement.Reset();
        }
    }

    private long Finish(SqliteStatement statement, int changesBefore, bool hasRow, IoMode io)
    {
        while (hasRow)
            hasRow = statement.Step(io);
        return session.Database.ChangesSince(changesBefore);
    }
}
