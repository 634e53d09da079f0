using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A seekable cursor over a range of one version, whose read-ahead grows while reads are sequential.</summary>
internal sealed class RangeReader<T>(VersionedReader<T> value, long start, long length)
    where T : unmanaged
{
    private const int FirstFetch = 64 << 10;

    // Small enough to stay in the processor's cache between the fetch and its use.
    private const int LocalPiece = 256 << 10;

    private readonly PooledBuffer<T> _buffer = new();
    private long _bufferStart;
    private int _bufferLength;
    private long _fetchedEnd = -1;
    private int _fetchSize = FirstFetch;

    public long Length => length;

    public long ValueLength => value.Length;

    /// <summary>The next unit to read, counted from the start of the range. It may lie past the end.</summary>
    public long Position { get; set; }

    /// <summary>The units at the position that need no I/O.</summary>
    public ReadOnlyMemory<T> Buffered => Position >= _bufferStart && Position < _bufferStart + _bufferLength
        ? _buffer.Memory[(int)(Position - _bufferStart).._bufferLength]
        : default;

    private long Remaining => Math.Max(0, length - Position);

    public int ReadBuffered(Span<T> target)
    {
        ReadOnlySpan<T> buffered = Buffered.Span;
        int count = Math.Min(buffered.Length, target.Length);
        buffered[..count].CopyTo(target);
        Position += count;
        return count;
    }

    /// <summary>Fills the target, or as much of it as the range has left. If that fails, the position is unchanged.</summary>
    public async ValueTask<int> FillAsync(Memory<T> target, IoMode io)
    {
        long first = Position;
        target = target[..(int)Math.Min(target.Length, Remaining)];
        Memory<T> rest = target[ReadBuffered(target.Span)..];
        try
        {
            while (!rest.IsEmpty)
            {
                int size = NextFetchSize(value.ReadAhead);
                if (rest.Length >= size)
                {
                    Memory<T> piece = rest[..Math.Min(rest.Length, 16 << 20)];
                    await FetchAsync(piece, io).ConfigureAwait(false);
                    Position += piece.Length;
                    rest = rest[piece.Length..];
                }
                else
                {
                    await RefillAsync(size, io).ConfigureAwait(false);
                    rest = rest[ReadBuffered(rest.Span)..];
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

    /// <summary>Gives the next piece without copying it, valid until the next call; empty at the end.</summary>
    public async ValueTask<ReadOnlyMemory<T>> NextPieceAsync(IoMode io)
    {
        if (Buffered.IsEmpty && Remaining > 0)
            await RefillAsync(NextFetchSize(Math.Max(value.ReadAhead, LocalPiece)), io).ConfigureAwait(false);
        ReadOnlyMemory<T> piece = Buffered;
        Position += piece.Length;
        return piece;
    }

    public ValueTask CloseAsync(IoMode io)
    {
        _bufferLength = 0;
        _buffer.Dispose();
        return value.CloseAsync(io);
    }

    private int NextFetchSize(int limit)
    {
        _fetchSize = Position == _fetchedEnd ? Math.Clamp(_fetchSize * 4, FirstFetch, Math.Max(limit, FirstFetch)) : FirstFetch;
        return (int)Math.Min(_fetchSize, Remaining);
    }

    private async ValueTask RefillAsync(int size, IoMode io)
    {
        _bufferLength = 0;
        await FetchAsync(_buffer.Take(size), io).ConfigureAwait(false);
        _bufferStart = Position;
        _bufferLength = size;
    }

    private async ValueTask FetchAsync(Memory<T> target, IoMode io)
    {
        await value.ReadAsync(start + Position, target, io).ConfigureAwait(false);
        _fetchedEnd = Position + target.Length;

        // A stream that is read to its end but not yet disposed should not keep writers waiting.
        if (_fetchedEnd == length)
            await value.ReleaseAsync(io).ConfigureAwait(false);
    }
}
