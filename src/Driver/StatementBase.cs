using LobDriver.Cursors;
using LobDriver.Execution;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver;

/// <summary>What all kinds of statement share: settings, results, a batch and warnings. Each execution closes the results of the last.</summary>
/// <remarks>It shares the connection's rule of one caller at a time, except for <see cref="Cancel"/>.</remarks>
public abstract class StatementBase : IDisposable, IAsyncDisposable
{
    private PendingBatch? _batch;
    private ResultSet? _rows;
    private ResultSet? _keys;

    private protected StatementBase(LobConnection connection, ResultOptions options)
    {
        Connection = connection;
        Runner = new StatementRunner(connection.Session, GetType(), options);
    }

    /// <summary>The connection that made it.</summary>
    public LobConnection Connection { get; }

    /// <summary>How its result sets were asked to move.</summary>
    public ResultSetType ResultSetType => Runner.Options.Type;

    /// <summary>Whether its result sets were asked to be updatable.</summary>
    public ResultSetConcurrency ResultSetConcurrency => Runner.Options.Concurrency;

    /// <summary>What the end of a transaction does to its result sets.</summary>
    public ResultSetHoldability ResultSetHoldability => Runner.Options.Holdability;

    /// <summary>The most rows that a query gives, or 0 for no limit. The rest are dropped silently.</summary>
    public long MaxRows
    {
        get => Runner.Options.MaxRows;
        set => Runner.Options = Runner.Options with { MaxRows = value >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(value)) };
    }

    /// <summary>The <see cref="ColumnSettings.MaxSize"/> that every column starts with.</summary>
    public int MaxColumnSize
    {
        get => Runner.Options.MaxColumnSize;
        set => Runner.Options = Runner.Options with { MaxColumnSize = ResultOptions.NotNegative(value) };
    }

    /// <summary>How many rows a scrollable result set fetches when it needs one more; 0 for just that one.</summary>
    public int FetchSize
    {
        get => Runner.Options.FetchSize;
        set => Runner.Options = Runner.Options with { FetchSize = ResultOptions.NotNegative(value) };
    }

    /// <summary>The order in which rows are expected to be read. Stored rows are as quick in any order, so it changes nothing.</summary>
    public FetchDirection FetchDirection
    {
        get => Runner.Options.FetchDirection;
        set => Runner.Options = Runner.Options with { FetchDirection = Runner.Options.Check(value) };
    }

    /// <summary>Which columns its result sets fetch as locators; null for the connection's <see cref="LobOptions.FetchMode"/>.</summary>
    public LobFetchMode? FetchMode
    {
        get => Runner.Options.FetchMode;
        set => Runner.Options = Runner.Options with { FetchMode = value is null || Enum.IsDefined(value.Value) ? value : throw new ArgumentOutOfRangeException(nameof(value)) };
    }

    /// <summary>How long each execution or move may take before it fails with <see cref="LobErrorCode.Timeout"/>. Zero leaves it to the provider.</summary>
    public TimeSpan QueryTimeout
    {
        get => Runner.Interrupter.Timeout;
        set => Runner.Interrupter.Timeout = value >= TimeSpan.Zero && value <= Interrupter.MaxTimeout ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }

    /// <summary>Whether the statement or its connection has been closed.</summary>
    public bool IsClosed => Runner.IsClosed;

    /// <summary>The current result as a count of changed rows; -1 if it is a result set or there are no more.</summary>
    public long UpdateCount => Runner.Results.UpdateCount;

    /// <summary>The first thousand warnings since the execution began.</summary>
    public IReadOnlyList<LobWarning> Warnings => Runner.Results.Warnings.ToList();

    private protected StatementRunner Runner { get; }

    private protected virtual KeyRequest? BatchKeys => null;

    private protected PendingBatch Batch
    {
        get
        {
            Runner.ThrowIfUnusable();
            return _batch ??= new PendingBatch(Runner.Session);
        }
    }

    /// <summary>Stops the running call and the open result set, from any thread. They throw <see cref="OperationCanceledException"/>.</summary>
    /// <remarks>On PostgreSQL a statement that is stopped fails its transaction, as any error does; a batch does not. On SQLite a change inside a transaction runs to its end.</remarks>
    public void Cancel() => Runner.Interrupter.Cancel();

    /// <summary>Forgets the warnings so far.</summary>
    public void ClearWarnings() => Runner.Results.Warnings.Clear();

    /// <summary>Gives the current result as a result set; null if it is a count or there are no more.</summary>
    public ResultSet? GetResultSet()
    {
        Runner.ThrowIfUnusable();
        return Runner.Results.Rows is { } rows ? Show(rows, ref _rows) : null;
    }

    /// <summary>Moves to the next result, and closes the current one unless it is to be kept.</summary>
    /// <returns>Whether that is a result set. At the end this is false and <see cref="UpdateCount"/> is -1.</returns>
    public bool GetMoreResults(bool keepCurrent = false) => IoMode.Result(MoreResultsAsync(keepCurrent, IoMode.Sync));

    /// <inheritdoc cref="GetMoreResults(bool)"/>
    public Task<bool> GetMoreResultsAsync(bool keepCurrent = false, CancellationToken cancellationToken = default) =>
        MoreResultsAsync(keepCurrent, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the keys of the rows that the last execution or batch wrote, in order. It is empty unless keys were asked for.</summary>
    public ResultSet GetGeneratedKeys()
    {
        Runner.ThrowIfUnusable();
        return Show(Runner.Results.GeneratedKeys(Runner.Session), ref _keys);
    }

    /// <summary>Runs the batch in few round trips, all or nothing, and empties it. A failure names its entry in <see cref="LobDriverException.BatchIndex"/>.</summary>
    /// <returns>How many rows each entry changed.</returns>
    public long[] ExecuteBatch() => IoMode.Result(ExecuteBatchAsync(IoMode.Sync));

    /// <inheritdoc cref="ExecuteBatch()"/>
    public Task<long[]> ExecuteBatchAsync(CancellationToken cancellationToken = default) => ExecuteBatchAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Empties the batch.</summary>
    public void ClearBatch()
    {
        _batch?.Dispose();
        _batch = null;
    }

    /// <summary>Closes the statement and its results.</summary>
    public void Dispose()
    {
        IoMode.Result(CloseAsync(IoMode.Sync));
        GC.SuppressFinalize(this);
    }

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return CloseAsync(IoMode.Async(default));
    }

    private protected async ValueTask<ResultSet> ShowAsync(ValueTask<OpenResult> query) => Show(await query.ConfigureAwait(false), ref _rows);

    /// <summary>Gives the same result set for as long as the rows are the same.</summary>
    private ResultSet Show(OpenResult rows, ref ResultSet? shown)
    {
        if (shown?.Result != rows)
            shown = new ResultSet(rows, this, Runner.Results.Warnings);
        return shown;
    }

    private ValueTask<bool> MoreResultsAsync(bool keepCurrent, IoMode io)
    {
        Runner.ThrowIfUnusable();
        return Runner.Session.RunAsync(() => Runner.Results.MoveNextAsync(keepCurrent, io), io);
    }

    /// <summary>A caller that rolls back on any failure can spare the savepoint, under which SQLite copies each page that changes.</summary>
    internal ValueTask<long[]> ExecuteBatchAsync(IoMode io, bool isUndoneByCaller = false) => Runner.RunAsync(
        default,
        async mode =>
        {
            using PendingBatch entries = Interlocked.Exchange(ref _batch, null) ?? new PendingBatch(Runner.Session);
            return await new BatchRun(entries, Runner).RunAsync(BatchKeys, isUndoneByCaller, mode).ConfigureAwait(false);
        },
        io);

    private async ValueTask CloseAsync(IoMode io)
    {
        await Runner.CloseAsync(io).ConfigureAwait(false);
        ClearBatch();
    }
}
