namespace LobDriver.Objects;

/// <summary>A transaction of an <see cref="ObjectStore"/>. Disposing it without a commit rolls it back, with those inside it.</summary>
public sealed class StoreTransaction : IDisposable, IAsyncDisposable
{
    private readonly StoreTransactions _owner;

    internal StoreTransaction(StoreTransactions owner, int level) => (_owner, Level) = (owner, level);

    /// <summary>1 for the outermost.</summary>
    public int Level { get; }

    /// <summary>Keeps its work: for good if it is the outermost, and else as part of the one around it.</summary>
    public void Commit() => IoMode.Result(_owner.CommitAsync(this, IoMode.Sync));

    /// <inheritdoc cref="Commit()"/>
    public Task CommitAsync(CancellationToken cancellationToken = default) => _owner.CommitAsync(this, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Undoes its work. Objects in memory keep their values, and can be added or saved again.</summary>
    public void Rollback() => IoMode.Result(_owner.RollbackAsync(this, IoMode.Sync));

    /// <inheritdoc cref="Rollback()"/>
    public Task RollbackAsync(CancellationToken cancellationToken = default) => _owner.RollbackAsync(this, IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public void Dispose() => IoMode.Result(_owner.EndAsync(this, IoMode.Sync));

    /// <inheritdoc/>
    public ValueTask DisposeAsync() => _owner.EndAsync(this, IoMode.Async(default));
}
