namespace LobDriver.Lobs;

/// <summary>A spill as a stream, which owns it.</summary>
internal sealed class SpillStream(Spill spill) : Stream
{
    private bool _disposed;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => true;

    public override long Length => spill.Length;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        int count = spill.Read(Position, buffer);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        spill.Write(Position, buffer);
        Position += buffer.Length;
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => Position = StreamSeek.Resolve(offset, origin, Position, Length);

    public override void SetLength(long value) => spill.Resize(value);

    public override void Flush()
    {
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && !_disposed)
            spill.Dispose();
        _disposed = true;
        base.Dispose(disposing);
    }
}
