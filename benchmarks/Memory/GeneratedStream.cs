using System.IO.Hashing;

namespace LobDriver.Benchmarks;

/// <summary>An incompressible source that hides its length, and hashes what it gives.</summary>
internal sealed class GeneratedStream(long length) : ForwardOnlyStream
{
    // The period is prime, so a piece that lands whole buffers away from its place changes the hash.
    private static readonly byte[] Cycle = Payload.Incompressible(1_000_003);

    private readonly XxHash3 _hash = new();
    private long _position;

    public override bool CanRead => true;

    public ulong Hash => _hash.GetCurrentHashAsUInt64();

    public override int Read(Span<byte> buffer)
    {
        ReadOnlySpan<byte> piece = Cycle.AsSpan((int)(_position % Cycle.Length));
        piece = piece[..(int)Math.Min(Math.Min(piece.Length, buffer.Length), length - _position)];
        piece.CopyTo(buffer);
        _hash.Append(piece);
        _position += piece.Length;
        return piece.Length;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));
}
