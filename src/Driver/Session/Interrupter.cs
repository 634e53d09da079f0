using LobDriver.Providers;

namespace LobDriver.Session;

/// <summary>Stops a statement's calls: on request from any thread, after a time limit, or by the caller's token.</summary>
internal sealed class Interrupter
{
    public static readonly TimeSpan MaxTimeout = TimeSpan.FromDays(40);

    private Source _own = new();
    private (CancellationToken Caller, CancellationTokenSource? Source) _linked;

    /// <summary>The limit for each call, or zero for none.</summary>
    public TimeSpan Timeout { get; set; }

    public bool HasTimeout => Timeout > TimeSpan.Zero;

    /// <summary>Is cancelled when the current execution is stopped by request or by its time limit.</summary>
    public CancellationToken Token => _own.Token;

    public void Cancel()
    {
        Source own = Volatile.Read(ref _own);
        own.WasAsked = true;
        own.Cancel();
    }

    /// <summary>Starts a new execution, which earlier interruptions do not touch.</summary>
    public void Reset()
    {
        if (!_own.IsCancellationRequested)
            return;
        Unlink();
        Volatile.Write(ref _own, new Source());
    }

    /// <summary>Gives the mode with a token that also stops when the statement does.</summary>
    public IoMode Link(IoMode io)
    {
        if (!io.CancellationToken.CanBeCanceled)
            return io.With(_own.Token);
        if (_linked.Caller != io.CancellationToken)
        {
            Unlink();
            _linked = (io.CancellationToken, CancellationTokenSource.CreateLinkedTokenSource(_own.Token, io.CancellationToken));
        }

        return io.With(_linked.Source!.Token);
    }

    public async ValueTask<TResult> RunAsync<TResult>(Func<IoMode, ValueTask<TResult>> call, IoMode io)
    {
        IoMode mode = Link(io);
        if (HasTimeout)
            _own.CancelAfter(Timeout);
        try
        {
            mode.ThrowIfCancelled();
            return await call(mode).ConfigureAwait(false);
        }
        catch (OperationCanceledException stopped)
        {
            throw Explain(stopped, io);
        }
        finally
        {
            if (HasTimeout)
                _own.CancelAfter(System.Threading.Timeout.Infinite);
        }
    }

    /// <summary>Gives the exception for a call that has been stopped.</summary>
    public Exception Explain(OperationCanceledException? stopped, IoMode io)
    {
        if (io.CancellationToken.IsCancellationRequested)
            return new OperationCanceledException("The call was cancelled.", stopped, io.CancellationToken);
        if (_own.IsCancellationRequested && !_own.WasAsked)
            return new LobDriverException(LobErrorCode.Timeout, "The statement ran past its QueryTimeout. Raise that, or make it do less.", stopped);
        return new OperationCanceledException("The statement was cancelled.", stopped);
    }

    /// <summary>Lets go of the caller's token, which may outlive the statement by far.</summary>
    public void Unlink()
    {
        _linked.Source?.Dispose();
        _linked = default;
    }

    private sealed class Source : CancellationTokenSource
    {
        public volatile bool WasAsked;
    }
}
