namespace LobDriver.Providers;

/// <summary>One read of a <see cref="StorageBatch"/>.</summary>
/// <param name="storage">The storage.</param>
/// <param name="offset">Where to start, 0-based.</param>
/// <param name="count">The most bytes wanted, at most 16 MiB.</param>
public abstract class StorageRead(LobStorage storage, long offset, int count)
{
    /// <summary>The storage.</summary>
    public LobStorage Storage { get; } = storage;

    /// <summary>Where to start, 0-based.</summary>
    public long Offset { get; } = offset;

    /// <summary>The most bytes wanted.</summary>
    public int Count { get; } = count;

    /// <summary>Gives room for <see cref="Count"/> bytes. Reads may share it, so complete one before asking the next.</summary>
    public abstract Memory<byte> GetBuffer();

    /// <summary>Says how many bytes the buffer has received, and for a locking read the value's length.</summary>
    public abstract void Complete(int count, long? lockedLength);
}
