using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>What locators share: an open connection, or for a file LOB just itself.</summary>
internal class LobHost
{
    public LobHost(LobOptions options, CallGate gate, Telemetry telemetry)
    {
        Options = options;
        Gate = gate;
        Telemetry = telemetry;
        Spills = new SpillPool(options, telemetry);
        Writes = new WriteCoordinator(this);
    }

    /// <summary>Raised when a locator changes a stored value.</summary>
    public event Action<LobStorage>? Written;

    public LobOptions Options { get; }

    public CallGate Gate { get; }

    public Telemetry Telemetry { get; }

    public SpillPool Spills { get; }

    public WriteCoordinator Writes { get; }

    public bool IsClosed { get; private set; }

    /// <summary>Whether no call is running, and no write waits to land or to commit.</summary>
    public bool IsAtRest => Writes.IsIdle && !Gate.IsBusy;

    /// <summary>Grows whenever this connection may have changed what it would read.</summary>
    public long Epoch { get; private set; }

    /// <summary>Whether the caller has a transaction open.</summary>
    public virtual bool InTransaction => false;

    public static LobHost Standalone(LobOptions? options) => new(options?.Clone() ?? new LobOptions(), new CallGate(), new Telemetry());

    public void NoteChange() => Epoch++;

    public void NoteWrite(LobStorage storage)
    {
        NoteChange();
        Written?.Invoke(storage);
    }

    public void ThrowIfClosed()
    {
        if (IsClosed)
            throw new ObjectDisposedException("LobConnection", "The connection that this object belongs to has been closed.");
    }

    public virtual ValueTask<WriteScope> BeginScopeAsync(IoMode io) => throw new InvalidOperationException("There is no database to begin a transaction on.");

    public virtual LobStorage? OpenServerFile(BfileName name) => null;

    public virtual Exception? Translate(Exception exception) => null;

    /// <summary>Runs one public call: alone on the connection, with the provider's errors made neutral.</summary>
    public async ValueTask<TResult> RunAsync<TResult>(Func<ValueTask<TResult>> call, IoMode io, bool onlyReads = false)
    {
        ThrowIfClosed();
        io.ThrowIfCancelled();
        using CallGate.Pass pass = onlyReads ? Gate.EnterToRead() : Gate.Enter();
        try
        {
            return await call().ConfigureAwait(false);
        }
        catch (Exception exception) when (Translate(exception) is { } translated)
        {
            throw translated;
        }
    }

    public async ValueTask RunAsync(Func<ValueTask> call, IoMode io, bool onlyReads = false) =>
        await RunAsync(
            async () =>
            {
                await call().ConfigureAwait(false);
                return true;
            },
            io,
            onlyReads).ConfigureAwait(false);

    /// <summary>Refuses further calls. It is safe while one is running.</summary>
    public void MarkClosed() => IsClosed = true;

    protected void FreeResources()
    {
        Writes.OnClosed();
        Spills.Close();
    }
}
