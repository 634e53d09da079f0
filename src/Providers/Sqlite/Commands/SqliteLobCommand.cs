using LobDriver.Providers;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

internal sealed class SqliteLobCommand(SqliteSession session, SqlStatement sql) : ProviderCommand
{
    private SqliteStatement? _statement;

    public override async ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        SqliteStatement statement = Prepare(io);
        int before = session.Database.TotalChanges;
        WriteScope? scope = null;
        try
        {
            (bool hasRow, scope) = await StartAsync(statement, parameters, io).ConfigureAwait(false);
            while (hasRow)
                hasRow = statement.Step(io);
            long changed = session.Database.TotalChanges == before ? 0 : session.Database.Changes;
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

    public override async ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io)
    {
        // The pin lasts until the query has its own read transaction, so both see one schema.
        using SqliteRun pin = assumedTables.Count > 0 ? session.Catalog.Pin(io) : default;
        if (assumedTables.Any(table => ((SqliteTable)table).Generation != session.Catalog.Generation))
            return null;
        SqliteStatement statement = Prepare(io);
        try
        {
            RowIdStamp? stamp = session.RowIds.Stamp(assumedTables, io);
            (bool hasRow, WriteScope? scope) = await StartAsync(statement, parameters, io).ConfigureAwait(false);
            return new SqliteRowReader(session, statement, hasRow, stamp, scope);
        }
        catch
        {
            statement.Reset();
            throw;
        }
    }

    protected override void Dispose(bool disposing)
    {
        _statement?.Dispose();
        base.Dispose(disposing);
    }

    private SqliteStatement Prepare(IoMode io)
    {
        session.ThrowIfTransactionLost();
        if (_statement is not null)
            return _statement;
        SqliteStatement statement = session.Database.Prepare(sql.ToNative("?"), io);
        if (sqlite3_bind_parameter_count(statement.Handle) == sql.ParameterCount
            && Enumerable.Range(1, sql.ParameterCount).All(index => sqlite3_bind_parameter_name(statement.Handle, index).utf8_to_string() is ['?', ..]))
        {
            return _statement = statement;
        }

        statement.Dispose();
        throw new InvalidOperationException("The SQL has a named placeholder, which would silently be NULL. Write ? for each parameter, or use a DbCommand.");
    }

    /// <summary>Binds and takes the first step, in which SQLite makes all of a statement's changes.</summary>
    private ValueTask<(bool HasRow, WriteScope? Scope)> StartAsync(SqliteStatement statement, ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        bool hasInputs = false;
        ReadOnlySpan<SqlValue> values = parameters.Span;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i].Reference is LobInput)
                hasInputs = true;
            else
                statement.Bind(i + 1, values[i]);
        }

        return hasInputs ? new StreamedBinding(session, sql, statement).StartAsync(parameters, io) : new((statement.Step(io), null));
    }
}
