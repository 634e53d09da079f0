using LobDriver.Lobs;

namespace LobDriver.Session;

/// <summary>The caller's memory or seekable stream as a read-only stream, which disposing leaves open.</summary>
internal sealed class BorrowedStream : LobStream
{
    private readonly ReadOnlyMemory<byte> _memory;
    private readonly Stream? _stream;

    public BorrowedStream(ReadOnlyMemory<byte> memory)
    {
        _memory = memory;
        Length = memory.Length;
    }

    public BorrowedStream(Stream stream)
    {
        _stream = stream;
        Length = stream.Length;
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override long Length { get; }

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Clamp(Length - Position, 0, buffer.Length)];
        if (buffer.IsEmpty)
            return 0;
        if (_stream is null)
        {
            _memory.Span.Slice((int)Position, buffer.Length).CopyTo(buffer);
        }
        else
        {
            _stream.Position = Position;
            _stream.ReadExactly(buffer);
        }

        Position += buffer.Length;
        return buffer.Length;
    }
}
