namespace LobDriver.Benchmarks;

/// <summary>The loop that every way hands its bytes to. It checks them all if thorough, else both ends of each piece.</summary>
internal sealed class Consumer(byte[] expected, int pieceSize)
{
    public const int StreamingPiece = 128 * Payload.KiB;

    private readonly byte[] _buffer = new byte[pieceSize];
    private bool _thorough;
    private int _position;

    public void Begin(bool thorough) => (_thorough, _position) = (thorough, 0);

    public async Task Drain(Io io, Stream stream)
    {
        int count;
        while ((count = await io.Read(stream, _buffer)) > 0)
            Accept(_buffer.AsSpan(0, count));
    }

    /// <summary>Asks for every piece by its 0-based offset.</summary>
    public async Task Step(Func<int, Memory<byte>, ValueTask<int>> readAt)
    {
        for (int offset = 0; offset < expected.Length; offset += _buffer.Length)
        {
            int count = await readAt(offset, _buffer);
            Accept(_buffer.AsSpan(0, count));
        }
    }

    public void End() => Expect.That(_position == expected.Length, $"{_position} of {expected.Length} bytes arrived");

    private void Accept(ReadOnlySpan<byte> piece)
    {
        Expect.That(piece.Length > 0 && piece.Length <= expected.Length - _position, "the length differs");
        ReadOnlySpan<byte> wanted = expected.AsSpan(_position, piece.Length);
        Expect.That(_thorough ? piece.SequenceEqual(wanted) : piece[0] == wanted[0] && piece[^1] == wanted[^1], "the bytes differ");
        _position += piece.Length;
    }
}
