using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A read-only value that came with its row.</summary>
internal sealed class SnapshotStorage(ReadOnlyMemory<byte> data, string reason) : LobStorage
{
    public override string Description => "a snapshot LOB";

    public override long MaxLength => data.Length;

    public override string ReadOnlyReason => reason;

    public override bool IsTransactional => false;

    public override ValueTask<LobView> OpenViewAsync(IoMode io) => new(new MemoryView(data, this));

    public override ValueTask<long> LockAsync(IoMode io) => throw new InvalidOperationException(reason);

    public override bool WritesInPlace(LobSplice splice) => false;

    public override ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io) => throw new InvalidOperationException(reason);
}
