using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A storage's bytes seen as a LOB's units, on 0-based offsets. Every algorithm is written against this.</summary>
internal abstract class LobContent<T>
    where T : unmanaged
{
    public abstract ValueTask<long> GetLengthAsync(IoMode io);

    public abstract ValueTask<int> ReadAsync(long offset, Memory<T> buffer, IoMode io);

    /// <summary>Opens as much of a range as there is. With <paramref name="measure"/>, the reader knows its length.</summary>
    public abstract ValueTask<UnitReader<T>> OpenAsync(long offset, long count, bool measure, IoMode io);

    /// <summary>Locks the value and changes it.</summary>
    public abstract ValueTask<EditResult> ApplyAsync(Edit<T> edit, IoMode io);

    /// <summary>The bytes that reading a range of units, or overwriting it, may look at.</summary>
    public abstract (long Offset, long Count) BytesNeeded(long offset, long count, bool overwrites);

    /// <summary>The same units over other bytes.</summary>
    public abstract LobContent<T> Over(LobStorage bytes);
}
