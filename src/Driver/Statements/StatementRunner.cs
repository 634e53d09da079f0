using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Statements;

/// <summary>Runs a statement's SQL, and holds its provider command and its result set.</summary>
internal sealed class StatementRunner(ConnectionSession session, Type owner)
{
    private const int MaxReplans = 3;

    private (SqlStatement Statement, ProviderCommand Command)? _current;
    private ResultSet? _results;
    private bool _closed;

    public ConnectionSession Session => session;

    public void ThrowIfUnusable()
    {
        ObjectDisposedException.ThrowIf(_closed, owner);
        session.ThrowIfClosed();
        session.Gate.ThrowIfBusy();
    }

    public ValueTask<long> UpdateAsync(IReadOnlyList<SqlStatement> script, ReadOnlyMemory<SqlValue> parameters, IoMode io) => RunAsync(
        parameters,
        async () =>
        {
            long changed = 0;
            int first = 0;
            foreach (SqlStatement statement in script)
            {
                await session.BeforeCommandAsync(statement.Effect, io).ConfigureAwait(false);
                changed += await CommandFor(statement).ExecuteAsync(parameters.Slice(first, statement.ParameterCount), io).ConfigureAwait(false);
                first += statement.ParameterCount;
            }

            return changed;
        },
        io);

    public ValueTask<ResultSet> QueryAsync(IReadOnlyList<SqlStatement> script, ReadOnlyMemory<SqlValue> parameters, IoMode io) => script.Count == 1
        ? RunAsync(parameters, () => OpenAsync(script[0], parameters, io), io)
        : throw new InvalidOperationException("ExecuteQuery runs one statement, and this SQL holds several.");

    public async ValueTask CloseAsync(IoMode io)
    {
        if (_closed)
            return;
        if (session.IsClosed)
            await CloseCoreAsync(io).ConfigureAwait(false);
        else
            await session.RunAsync(() => CloseCoreAsync(io), io).ConfigureAwait(false);
    }

    private ValueTask<TResult> RunAsync<TResult>(ReadOnlyMemory<SqlValue> parameters, Func<ValueTask<TResult>> run, IoMode io)
    {
        ThrowIfUnusable();
        ParameterValues.Check(parameters.Span);
        return session.RunAsync(
            async () =>
            {
                await CloseResultsAsync(io).ConfigureAwait(false);
                try
                {
                    return await run().ConfigureAwait(false);
                }
                finally
                {
                    await ParameterValues.CloseInputsAsync(parameters, io).ConfigureAwait(false);
                }
            },
            io);
    }

    private async ValueTask<ResultSet> OpenAsync(SqlStatement statement, ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        await session.BeforeCommandAsync(statement.Effect, io).ConfigureAwait(false);
        for (int attempt = 0; ; attempt++)
        {
            QueryPlan plan = attempt < MaxReplans
                ? await session.Plans.PlanAsync(statement, io).ConfigureAwait(false)
                : new QueryPlan(statement, "the schema kept changing while the query was prepared");
            if (await CommandFor(plan.Statement).QueryAsync(parameters, plan.AssumedTables, io).ConfigureAwait(false) is not { } reader)
            {
                session.Plans.Forget(statement);
                continue;
            }

            _results = new ResultSet(session, plan, reader);

            // A statement that writes must have succeeded or failed by the time this call returns.
            if (reader.MustDrain || statement.Effect != SqlEffect.Reads)
            {
                await _results.Cursor.DrainAsync(io.Uncancellable).ConfigureAwait(false);
                _results.Cursor.ThrowIfFailed();
            }

            return _results;
        }
    }

    private ProviderCommand CommandFor(SqlStatement statement)
    {
        if (_current?.Statement != statement)
        {
            ReturnCommand();
            _current = (statement, session.Commands.Take(statement));
        }

        return _current!.Value.Command;
    }

    private ValueTask CloseResultsAsync(IoMode io)
    {
        ResultSet? results = _results;
        _results = null;
        return results?.CloseAsync(io) ?? default;
    }

    private async ValueTask CloseCoreAsync(IoMode io)
    {
        _closed = true;
        try
        {
            await CloseResultsAsync(io).ConfigureAwait(false);
        }
        finally
        {
            ReturnCommand();
        }
    }

    private void ReturnCommand()
    {
        if (_current is var (statement, command))
            session.Commands.Return(statement, command);
        _current = null;
    }
}
