using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The forward-only stream that a Blob gives for writing.</summary>
internal sealed class BlobWriteStream(LobWriteCore<byte> core) : LobStream
{
    public override bool CanWrite => core.IsUsable;

    public override long Position
    {
        get => core.Offset;
        set => throw Unsupported();
    }

    public override void Write(ReadOnlySpan<byte> buffer) => core.Write(buffer);

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        core.WriteAsync(buffer, IoMode.Async(cancellationToken));

    protected override ValueTask FlushAsync(IoMode io) => core.FlushAsync(io);

    protected override ValueTask CloseAsync(IoMode io) => core.CloseAsync(io);
}
