using LobDriver.Providers;

namespace LobDriver.Lobs;

internal sealed class BlobReadStream(LobReadCore<byte> core) : Stream
{
    public override bool CanRead => core.IsUsable;

    public override bool CanSeek => core.IsUsable;

    public override bool CanWrite => false;

    public override long Length => core.Reader.Length;

    public override long Position
    {
        get => core.Reader.Position;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            core.Reader.Position = value;
        }
    }

    public override long Seek(long offset, SeekOrigin origin) => Position = StreamSeek.Resolve(offset, origin, Position, Length);

    public override int Read(Span<byte> buffer) => core.Read(buffer);

    public override int Read(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        return core.Read(buffer.AsSpan(offset, count));
    }

    public override int ReadByte()
    {
        byte value = 0;
        return core.Read(new Span<byte>(ref value)) == 0 ? -1 : value;
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => core.ReadAsync(buffer, cancellationToken);

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        ValidateBufferArguments(buffer, offset, count);
        return core.ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();
    }

    public override void CopyTo(Stream destination, int bufferSize)
    {
        ValidateCopyToArguments(destination, bufferSize);
        IoMode.Result(CopyAsync(destination, IoMode.Sync));
    }

    public override Task CopyToAsync(Stream destination, int bufferSize, CancellationToken cancellationToken)
    {
        ValidateCopyToArguments(destination, bufferSize);
        return CopyAsync(destination, IoMode.Async(cancellationToken)).AsTask();
    }

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw ReadOnly();

    public override void Write(byte[] buffer, int offset, int count) => throw ReadOnly();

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

    private static NotSupportedException ReadOnly() => new("This stream only reads. Write through Blob.SetBinaryStream.");

    private async ValueTask CopyAsync(Stream destination, IoMode io)
    {
        while (await core.NextPieceAsync(io).ConfigureAwait(false) is { IsEmpty: false } piece)
        {
            if (io.IsAsync)
                await destination.WriteAsync(piece, io.CancellationToken).ConfigureAwait(false);
            else
                destination.Write(piece.Span);
        }
    }
}
