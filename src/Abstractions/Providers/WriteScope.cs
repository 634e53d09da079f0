namespace LobDriver.Providers;

/// <summary>An all-or-nothing piece of work. Scopes nest, and end in reverse order.</summary>
public abstract class WriteScope
{
    /// <summary>Keeps the work. If this throws, <see cref="RollbackAsync"/> is called next.</summary>
    public abstract ValueTask CommitAsync(IoMode io);

    /// <summary>Undoes the work. It does not throw on a broken connection, which has undone the work already.</summary>
    public abstract ValueTask RollbackAsync(IoMode io);
}
