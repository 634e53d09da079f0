using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A seekable cursor over a range of one version, whose read-ahead grows while reads are sequential.</summary>
internal sealed class RangeReader(VersionedReader value, long start, long length) : UnitReader<byte>
{
    private const int FirstFetch = 64 << 10;
    private const int FetchGrowth = 4;
    private const int MaxDirectFetch = 16 << 20;

    // Small enough to stay in the processor's cache between the fetch and its use.
    private const int LocalPiece = 256 << 10;

    private readonly PooledBuffer<byte> _buffer = new();
    private long _bufferStart;
    private int _bufferLength;
    private long _fetchedEnd = -1;
    private int _fetchSize = FirstFetch;

    public long Length => length;

    public override long? KnownLength => length;

    public override bool StartsPastEnd => start > value.Length;

    /// <summary>The next byte to read, counted from the start of the range. It may lie past the end.</summary>
    public long Position { get; set; }

    public override ReadOnlyMemory<byte> Buffered => Position >= _bufferStart && Position < _bufferStart + _bufferLength
        ? _buffer.Memory[(int)(Position - _bufferStart).._bufferLength]
        : default;

    /// <summary>Whether reaching the end lets go of the database, so that a stream not yet disposed keeps no writer waiting.</summary>
    public bool ReleasesAtEnd { get; init; }

    private long Remaining => Math.Max(0, length - Position);

    public override void Advance(int count) => Position += count;

    /// <summary>If this fails, the position is unchanged.</summary>
    public override async ValueTask<int> FillAsync(Memory<byte> target, IoMode io)
    {
        long first = Position;
        target = target[..(int)Math.Min(target.Length, Remaining)];
        int buffered = ReadBuffered(target.Span);
        Memory<byte> rest = target[buffered..];
        try
        {
            while (!rest.IsEmpty)
            {
                int size = NextFetchSize(value.ReadAhead);
                if (rest.Length >= size)
                {
                    Memory<byte> piece = rest[..Math.Min(rest.Length, MaxDirectFetch)];
                    await FetchAsync(piece, io).ConfigureAwait(false);
                    Position += piece.Length;
                    rest = rest[piece.Length..];
                }
                else
                {
                    await RefillAsync(size, io).ConfigureAwait(false);
                    int count = ReadBuffered(rest.Span);
                    rest = rest[count..];
                }
            }
        }
        catch
        {
            Position = first;
            throw;
        }

        return target.Length;
    }

    public override async ValueTask<ReadOnlyMemory<byte>> PeekAsync(IoMode io)
    {
        if (Buffered.IsEmpty && Remaining > 0)
            await RefillAsync(NextFetchSize(Math.Max(value.ReadAhead, LocalPiece)), io).ConfigureAwait(false);
        return Buffered;
    }

    public void FreeBuffer()
    {
        _bufferLength = 0;
        _buffer.Dispose();
    }

    public override ValueTask CloseAsync(IoMode io)
    {
        FreeBuffer();
        return value.CloseAsync(io);
    }

    private int NextFetchSize(int limit)
    {
        bool isSequential = Position == _fetchedEnd;
        _fetchSize = isSequential ? Math.Clamp(_fetchSize * FetchGrowth, FirstFetch, Math.Max(limit, FirstFetch)) : FirstFetch;
        return (int)Math.Min(_fetchSize, Remaining);
    }

    private async ValueTask RefillAsync(int size, IoMode io)
    {
        _bufferLength = 0;
        await FetchAsync(_buffer.Take(size), io).ConfigureAwait(false);
        _bufferStart = Position;
        _bufferLength = size;
    }

    private async ValueTask FetchAsync(Memory<byte> target, IoMode io)
    {
        await value.ReadAsync(start + Position, target, io).ConfigureAwait(false);
        _fetchedEnd = Position + target.Length;
        if (ReleasesAtEnd && _fetchedEnd == length)
            await value.ReleaseAsync(io).ConfigureAwait(false);
    }
}
