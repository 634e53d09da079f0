namespace LobDriver.Benchmarks;

/// <summary>Text that takes at least a number of bytes in UTF-8, with characters of every width. It hides its length.</summary>
internal sealed class GeneratedReader(long bytes) : TextReader
{
    private static readonly string Cycle = Payload.Text(100_000) + "😀";

    private readonly long _length = ((bytes / System.Text.Encoding.UTF8.GetByteCount(Cycle)) + 1) * Cycle.Length;
    private long _position;

    public override int Read(Span<char> buffer)
    {
        ReadOnlySpan<char> piece = Cycle.AsSpan((int)(_position % Cycle.Length));
        piece = piece[..(int)Math.Min(Math.Min(piece.Length, buffer.Length), _length - _position)];
        piece.CopyTo(buffer);
        _position += piece.Length;
        return piece.Length;
    }

    public override ValueTask<int> ReadAsync(Memory<char> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));
}
