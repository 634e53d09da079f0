using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The read that locks a value for a batched write, and shapes the change from what comes back.</summary>
/// <param name="write">The write.</param>
/// <param name="scratch">Where the value's first bytes go.</param>
/// <param name="changes">Takes the change, for the batch to apply.</param>
/// <param name="singles">Takes the write instead, if it must be made by itself.</param>
internal sealed class LockingRead<T>(RangeWrite<T> write, PooledBuffer<byte> scratch, List<StorageWrite> changes, List<RangeWrite<T>> singles)
    : StorageRead(write.Lob.Identity, 0, (int)write.Reach)
    where T : unmanaged
{
    // A wider gap is not built in memory.
    private const int MaxBatchedGap = 4096;

    public override Memory<byte> GetBuffer() => scratch.Take(Count);

    public override void Complete(int count, long? lockedLength)
    {
        if (typeof(T) == typeof(byte) && write.Offset - lockedLength > MaxBatchedGap)
        {
            singles.Add(write);
            return;
        }

        var known = new KnownPrefixStorage(Storage, GetBuffer()[..count], lockedLength!.Value);
        IoMode.Result(write.Lob.Content.Over(known).ApplyAsync(write.Edit, IoMode.Sync));
        if (known.Change is { } change)
            changes.Add(change);
    }
}
