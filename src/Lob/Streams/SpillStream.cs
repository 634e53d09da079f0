using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A spill as a stream, which owns it.</summary>
internal sealed class SpillStream(Spill spill) : LobStream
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

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        spill.Write(Position, buffer);
        Position += buffer.Length;
    }

    public override void SetLength(long value) => spill.Resize(value);

    protected override ValueTask CloseAsync(IoMode io)
    {
        if (!_disposed)
            spill.Dispose();
        _disposed = true;
        return default;
    }
}
