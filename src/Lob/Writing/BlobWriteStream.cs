using LobDriver.Providers;

namespace LobDriver.Lobs;

internal sealed class BlobWriteStream(LobWriteCore<byte> core) : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => core.IsUsable;

    public override long Length => throw WriteOnly();

    public override long Position
    {
        get => core.Offset;
        set => throw WriteOnly();
    }

    public override void Write(ReadOnlySpan<byte> buffer) => core.Write(buffer);

    public override void Write(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        core.Write(buffer.AsSpan(offset, count));
    }

    public override void WriteByte(byte value) => core.Write([value]);

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        core.WriteAsync(buffer, IoMode.Async(cancellationToken));

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        ValidateBufferArguments(buffer, offset, count);
        return core.WriteAsync(buffer.AsMemory(offset, count), IoMode.Async(cancellationToken)).AsTask();
    }

    public override void Flush() => IoMode.Result(core.FlushAsync(IoMode.Sync));

    public override Task FlushAsync(CancellationToken cancellationToken) => core.FlushAsync(IoMode.Async(cancellationToken)).AsTask();

    public override int Read(byte[] buffer, int offset, int count) => throw WriteOnly();

    public override long Seek(long offset, SeekOrigin origin) => throw WriteOnly();

    public override void SetLength(long value) => throw WriteOnly();

    public override async ValueTask DisposeAsync()
    {
        await core.CloseAsync(IoMode.Async(default)).ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            IoMode.Result(core.CloseAsync(IoMode.Sync));
        base.Dispose(disposing);
    }

    private static NotSupportedException WriteOnly() => new("This stream only writes forward. Use the Blob itself to read, measure or resize the value.");
}
