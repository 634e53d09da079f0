using System.Diagnostics;

namespace LobDriver.Providers;

/// <summary>
/// Says whether a call came through the synchronous or the asynchronous API, so that one method serves both.
/// Given <see cref="Sync"/>, a method blocks and returns a completed task.
/// </summary>
public readonly struct IoMode
{
    private IoMode(bool isAsync, CancellationToken cancellationToken)
    {
        IsAsync = isAsync;
        CancellationToken = cancellationToken;
    }

    /// <summary>Blocking I/O.</summary>
    public static IoMode Sync => default;

    /// <summary>Whether to use asynchronous I/O.</summary>
    public bool IsAsync { get; }

    /// <summary>The caller's token.</summary>
    public CancellationToken CancellationToken { get; }

    /// <summary>The same mode without the token, for clean-up that must finish.</summary>
    public IoMode Uncancellable => new(IsAsync, CancellationToken.None);

    /// <summary>Asynchronous I/O.</summary>
    public static IoMode Async(CancellationToken cancellationToken) => new(true, cancellationToken);

    /// <summary>Takes the result of a call made with <see cref="Sync"/>.</summary>
    public static T Result<T>(ValueTask<T> task)
    {
        Debug.Assert(task.IsCompleted, "A synchronous call awaited real I/O.");
        return task.GetAwaiter().GetResult();
    }

    /// <summary>Ends a call made with <see cref="Sync"/>, throwing what it threw.</summary>
    public static void Result(ValueTask task)
    {
        Debug.Assert(task.IsCompleted, "A synchronous call awaited real I/O.");
        task.GetAwaiter().GetResult();
    }

    /// <summary>The same mode with another token. A synchronous call has one when its statement can be cancelled.</summary>
    public IoMode With(CancellationToken cancellationToken) => new(IsAsync, cancellationToken);

    /// <summary>Throws if the caller has cancelled.</summary>
    public void ThrowIfCancelled() => CancellationToken.ThrowIfCancellationRequested();

    /// <summary>Disposes a resource in this mode.</summary>
    public ValueTask DisposeAsync<T>(T? resource)
        where T : class, IDisposable, IAsyncDisposable
    {
        if (IsAsync && resource is not null)
            return resource.DisposeAsync();
        resource?.Dispose();
        return default;
    }
}
