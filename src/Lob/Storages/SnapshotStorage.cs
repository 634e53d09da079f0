using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A read-only value that came with its row.</summary>
internal sealed class SnapshotStorage(ReadOnlyMemory<byte> data, string reason) : ReadOnlyStorage
{
    public override string Description => "a snapshot LOB";

    public override long MaxLength => data.Length;

    public override string ReadOnlyReason => reason;

    public override ValueTask<LobView> OpenViewAsync(IoMode io) => new(new MemoryView(data, this));
}
