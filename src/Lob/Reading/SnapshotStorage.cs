using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A read-only value that came with its row.</summary>
internal sealed class SnapshotStorage<T>(ReadOnlyMemory<T> data, string reason) : LobStorage<T>
    where T : unmanaged
{
    public override string Description => "a snapshot LOB";

    public override long MaxLength => data.Length;

    public override string ReadOnlyReason => reason;

    public override bool IsTransactional => false;

    public override ValueTask<LobView<T>> OpenViewAsync(IoMode io) => new(new MemoryView<T>(data, this));

    public override ValueTask<long> LockAsync(IoMode io) => throw new InvalidOperationException(reason);

    public override bool WritesInPlace(LobSplice splice) => false;

    public override ValueTask SpliceAsync(LobSplice splice, LobSource<T> data, IoMode io) => throw new InvalidOperationException(reason);
}
