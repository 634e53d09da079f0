namespace LobDriver.Canvas;

/// <summary>The databases that a canvas works on. Each use has a connection of its own.</summary>
public interface ICanvasDatabases
{
    /// <summary>A name for the source that holds no secret.</summary>
    string SourceName { get; }

    /// <summary>The same for the store; null if there is none.</summary>
    string? StoreName { get; }

    Task<LobConnection> OpenSourceAsync(CancellationToken token);

    Task<T> UseStoreAsync<T>(bool writes, Func<ObjectStore, Task<T>> use, CancellationToken token);
}
