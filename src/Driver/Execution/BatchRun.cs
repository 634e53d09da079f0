using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Execution;

/// <summary>One execution of a batch, all or nothing.</summary>
internal sealed class BatchRun(PendingBatch entries, StatementRunner runner) : BoundBatch
{
    private readonly long[] _counts = new long[entries.Count];
    private KeyQuery? _keys;

    public override int Count => _counts.Length;

    public override bool WantsRows => _keys is not null;

    private ConnectionSession Session => runner.Session;

    public override SqlStatement GetStatement(int entry) => entries.Statements[entries.Statements.Count == 1 ? 0 : entry];

    public override Memory<SqlValue> ValuesOf(int entry) => entries.ParametersOf(entry);

    public override void SetCount(int entry, long rowsChanged) => _counts[entry] = rowsChanged;

    public override ValueTask AddRowsAsync(RowReader reader, IoMode io) => runner.Results.KeyRows(Session).AddAsync(_keys?.KeysIn(reader) ?? reader, io);

    public async ValueTask<long[]> RunAsync(KeyRequest? keys, bool isUndoneByCaller, IoMode io)
    {
        if (Count == 0)
            return _counts;
        bool changesSchema = entries.Statements.Exists(statement => statement.Effect > SqlEffect.Changes);
        await runner.BeforeCommandAsync(changesSchema ? SqlEffect.ChangesSchema : SqlEffect.Changes, io).ConfigureAwait(false);
        if (keys is not null)
            _keys = await keys.PlanAsync(entries.Statements[0], Session, io).ConfigureAwait(false);
        if (_keys is not null)
            entries.Statements[0] = _keys.Statement;

        try
        {
            Func<ValueTask> execute = await Session.Chunks.WrapAsync(this, () => ExecuteAsync(io), io).ConfigureAwait(false);
            if (isUndoneByCaller)
                await execute().ConfigureAwait(false);
            else
                await Session.Writes.InScopeAsync(execute, io).ConfigureAwait(false);
            return _counts;
        }
        catch (Exception exception)
        {
            Exception? cause = exception is OperationCanceledException stopped ? runner.Interrupter.Explain(stopped, IoMode.Sync) : Session.Translate(exception);
            if ((cause ?? exception) is LobDriverException failure)
                throw Explain(failure);
            throw;
        }
    }

    private async ValueTask ExecuteAsync(IoMode io)
    {
        await Session.ProviderSession.ExecuteBatchAsync(this, runner.Interrupter.HasTimeout, io).ConfigureAwait(false);
        Current = null;
    }

    private LobDriverException Explain(LobDriverException failure)
    {
        bool isUndone = !Session.InTransaction || Session.Provider.Capabilities.HasFlag(LobCapabilities.Savepoints);
        string outcome = isUndone ? "the whole batch was undone" : "this provider cannot undo the earlier entries by themselves. Roll the transaction back";
        string where = Current is { } entry ? FormattableString.Invariant($"Entry {entry + 1} of the batch (index {entry})") : "The batch";
        return new LobDriverException(failure.Code, $"{where} failed, and {outcome}. {failure.Message}", failure.InnerException, failure.SqlState, failure.IsTransient)
        {
            BatchIndex = Current,
            UpdateCounts = isUndone ? new long[Count] : _counts,
        };
    }
}
