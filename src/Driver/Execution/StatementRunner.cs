using LobDriver.Cursors;
using LobDriver.Parameters;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Execution;

/// <summary>The one core that runs SQL, under statements and ADO.NET commands alike. It holds the provider's command and the results.</summary>
/// <remarks>The runner of a nested cursor is given its parent's interrupter, and so belongs to the parent's execution.</remarks>
internal sealed class StatementRunner(ConnectionSession session, Type owner, ResultOptions options, Interrupter? parent = null)
{
    private const int MaxReplans = 3;

    private (SqlStatement Statement, ProviderCommand Command)? _current;
    private bool _closed;

    public ConnectionSession Session => session;

    public ResultOptions Options { get; set; } = options;

    public Interrupter Interrupter { get; } = parent ?? new();

    public StatementResults Results { get; } = new();

    /// <summary>Whether a bound pointer to chunks is stored as it is, as <see cref="IChunkEngine.Wrap"/> explains.</summary>
    public bool KeepsPointers { get; init; }

    public bool IsClosed => _closed || session.IsClosed;

    public void ThrowIfUnusable()
    {
        ObjectDisposedException.ThrowIf(_closed, owner);
        session.ThrowIfClosed();
        session.Gate.ThrowIfBusy();
    }

    public ValueTask<StatementShape> DescribeAsync(SqlStatement statement, IoMode io)
    {
        ThrowIfUnusable();
        return session.RunAsync(
            async () =>
            {
                await session.BeforeCommandAsync(SqlEffect.Reads, io).ConfigureAwait(false);
                using ProviderCommand command = session.ProviderSession.CreateCommand(statement);
                return await command.DescribeAsync(io).ConfigureAwait(false);
            },
            io);
    }

    /// <summary>Runs one execution: alone, after closing the results of the last, and open to interruption. One that fails has no results.</summary>
    public ValueTask<TResult> RunAsync<TResult>(ReadOnlyMemory<SqlValue> parameters, Func<IoMode, ValueTask<TResult>> run, IoMode io)
    {
        ThrowIfUnusable();
        ParameterValues.Check(parameters.Span);
        return session.RunAsync(
            async () =>
            {
                await Results.ResetAsync(io).ConfigureAwait(false);
                if (Interrupter != parent)
                    Interrupter.Reset();
                try
                {
                    return await Interrupter.RunAsync(run, io).ConfigureAwait(false);
                }
                catch (Exception exception)
                {
                    ParameterValues.NoteFailure(parameters.Span, session.Translate(exception) ?? exception);
                    await Results.CloseAsync(io.Uncancellable).ConfigureAwait(false);
                    throw;
                }
                finally
                {
                    await ParameterValues.CloseInputsAsync(parameters, io).ConfigureAwait(false);
                }
            },
            io);
    }

    /// <summary>Clears the way for a command, whose warnings are then this statement's.</summary>
    public async ValueTask BeforeCommandAsync(SqlEffect effect, IoMode io)
    {
        await session.BeforeCommandAsync(effect, io).ConfigureAwait(false);
        session.Warnings = Results.Warnings;
    }

    /// <summary>Runs one statement for its rows, inside an execution.</summary>
    public async ValueTask<OpenResult> OpenAsync(SqlStatement statement, ReadOnlyMemory<SqlValue> parameters, ResultOptions wanted, IoMode io)
    {
        await BeforeCommandAsync(statement.Effect, io).ConfigureAwait(false);
        int fetchedWhole = Math.Max(session.Options.PrefetchSize, session.Chunks.MaxPointerBytes);
        var request = new PlanRequest(statement, wanted.NeedsBaseRow, wanted.FetchMode ?? session.Options.FetchMode, fetchedWhole);
        for (int attempt = 0; ; attempt++)
        {
            QueryPlan plan = attempt < MaxReplans
                ? await session.Plans.PlanAsync(request, io).ConfigureAwait(false)
                : new QueryPlan(statement, "the schema kept changing while the query was prepared");
            ResultOptions granted = Grant(wanted, plan);
            if (await CommandFor(plan.Statement).QueryAsync(parameters, plan.AssumedTables, io).ConfigureAwait(false) is not { } reader)
            {
                session.Plans.Forget(statement);
                continue;
            }

            // A statement that writes must have succeeded or failed by the time this call returns, whatever MaxRows says.
            bool writes = reader.MustDrain || statement.Effect != SqlEffect.Reads;
            var result = new OpenResult(session, plan, reader, writes ? granted with { MaxRows = 0 } : granted, Interrupter, parameters.Span);
            if (writes)
                await result.FinishAsync(io.Uncancellable).ConfigureAwait(false);
            else
                reader.StopOn(Interrupter.Token);
            return result;
        }
    }

    /// <summary>Runs one statement for its count, inside an execution.</summary>
    public async ValueTask<long> ChangeAsync(SqlStatement statement, ReadOnlyMemory<SqlValue> parameters, KeyRequest? keys, IoMode io)
    {
        await BeforeCommandAsync(statement.Effect, io).ConfigureAwait(false);
        if (keys is null || await keys.PlanAsync(statement, session, io).ConfigureAwait(false) is not { } query)
            return await CommandFor(statement).ExecuteAsync(parameters, io).ConfigureAwait(false);
        RowReader reader = (await CommandFor(query.Statement).QueryAsync(parameters, [], io).ConfigureAwait(false))!;
        return await Results.KeyRows(session).TakeAsync(query.KeysIn(reader), io).ConfigureAwait(false);
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        if (_closed)
            return;
        if (session.IsClosed)
            await EndAsync(io).ConfigureAwait(false);
        else
            await session.RunAsync(() => EndAsync(io), io).ConfigureAwait(false);
    }

    /// <summary>Closes the runner, for a caller that holds the gate.</summary>
    public async ValueTask EndAsync(IoMode io)
    {
        _closed = true;
        try
        {
            await Results.CloseAsync(io).ConfigureAwait(false);
        }
        finally
        {
            Interrupter.Unlink();
            ReturnCommand();
        }
    }

    private ResultOptions Grant(ResultOptions wanted, QueryPlan plan)
    {
        if (!wanted.NeedsBaseRow || plan.BaseRow is not null)
            return wanted;
        if (wanted.Concurrency == ResultSetConcurrency.Updatable)
            throw new InvalidOperationException($"This query cannot be updated, because {plan.NoBaseRowReason}. Select from one table, or use a read-only result set.");
        Results.Warnings.Add(new LobWarning($"The result set is scroll-insensitive: the query's rows cannot be read again, because {plan.NoBaseRowReason}.", "01S02"));
        return wanted with { Type = ResultSetType.ScrollInsensitive };
    }

    private ProviderCommand CommandFor(SqlStatement statement)
    {
        if (_current?.Statement != statement)
        {
            ReturnCommand();
            _current = (statement, session.Commands.Take(statement, KeepsPointers));
        }

        _current!.Value.Command.HasTimeLimit = Interrupter.HasTimeout;
        return _current.Value.Command;
    }

    private void ReturnCommand()
    {
        if (_current is var (statement, command))
            session.Commands.Return(statement, command, KeepsPointers);
        _current = null;
    }
}
