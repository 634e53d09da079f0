using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A stream that can do nothing until it overrides the span and memory calls. The array calls lead to those.</summary>
internal abstract class LobStream : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw Unsupported();

    public override long Position
    {
        get => throw Unsupported();
        set => throw Unsupported();
    }

    public override int Read(Span<byte> buffer) => throw Unsupported();

    public override void Write(ReadOnlySpan<byte> buffer) => throw Unsupported();

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        Write(buffer.Span);
        return default;
    }

    public sealed override int Read(byte[] buffer, int offset, int count) => Read(Slice(buffer, offset, count).Span);

    public sealed override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) => ReadAsync(Slice(buffer, offset, count), cancellationToken).AsTask();

    public sealed override int ReadByte()
    {
        byte value = 0;
        return Read(new Span<byte>(ref value)) == 0 ? -1 : value;
    }

    public sealed override void Write(byte[] buffer, int offset, int count) => Write(Slice(buffer, offset, count).Span);

    public sealed override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) => WriteAsync(Slice(buffer, offset, count), cancellationToken).AsTask();

    public sealed override void WriteByte(byte value) => Write([value]);

    public sealed override long Seek(long offset, SeekOrigin origin)
    {
        Int128 target = offset + origin switch
        {
            SeekOrigin.Begin => Int128.Zero,
            SeekOrigin.Current => Position,
            SeekOrigin.End => Length,
            _ => throw new ArgumentOutOfRangeException(nameof(origin)),
        };
        if (target < 0)
            throw new IOException("The position would lie before the start of the stream.");
        if (target > long.MaxValue)
            throw new ArgumentOutOfRangeException(nameof(offset));
        Position = (long)target;
        return (long)target;
    }

    public override void SetLength(long value) => throw Unsupported();

    public sealed override void Flush() => IoMode.Result(FlushAsync(IoMode.Sync));

    public sealed override Task FlushAsync(CancellationToken cancellationToken) => FlushAsync(IoMode.Async(cancellationToken)).AsTask();

    public sealed override async ValueTask DisposeAsync()
    {
        await CloseAsync(IoMode.Async(default)).ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    protected static NotSupportedException Unsupported() =>
        new("This stream does not support that. A LOB's read streams only read, and its write streams only write forward; use the LOB itself for the rest.");

    protected virtual ValueTask FlushAsync(IoMode io) => default;

    /// <summary>Ends the stream. It may be called more than once.</summary>
    protected virtual ValueTask CloseAsync(IoMode io) => default;

    protected sealed override void Dispose(bool disposing)
    {
        if (disposing)
            IoMode.Result(CloseAsync(IoMode.Sync));
        base.Dispose(disposing);
    }

    private static Memory<byte> Slice(byte[] buffer, int offset, int count)
    {
        ValidateBufferArguments(buffer, offset, count);
        return buffer.AsMemory(offset, count);
    }
}
