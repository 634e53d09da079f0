using System.Runtime.InteropServices;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>
/// Reads ranges of many LOBs piece by piece. The start of each is fetched in a batch and parked in a spill, which completes
/// the small ones. A longer one is then streamed from its start, so that all its pieces are of one version.
/// </summary>
internal sealed class PieceReader<T>(LobRange<T>[] ranges, int pieceSize)
    where T : unmanaged
{
    private const int HeadSize = 32 << 10;
    private const int GroupSize = 2048;

    private readonly PooledBuffer<T> _buffer = new();
    private readonly (long At, int Count)[] _heads = new (long, int)[Math.Min(ranges.Length, GroupSize)];
    private Spill? _parked;
    private LobReadCore<T>? _stream;
    private LobSource<T>? _head;
    private int _index = -1;
    private Range _carried;

    public LobPiece<T> Current { get; private set; } = new(0, default, false, IsLast: true);

    public async ValueTask<bool> MoveNextAsync(IoMode io)
    {
        io.ThrowIfCancelled();
        bool isFirst = Current.IsLast;
        if (isFirst && !await OpenNextAsync(io).ConfigureAwait(false))
            return false;

        // One unit more than a piece is read, to know whether the piece is the last.
        Memory<T> buffer = _buffer.Take((int)Math.Min(pieceSize, _head?.Length ?? ranges[_index].Count) + 1);
        Memory<T> kept = isFirst ? default : buffer[_carried];
        kept.CopyTo(buffer);
        int filled = kept.Length + await FillAsync(buffer[kept.Length..], io).ConfigureAwait(false);
        int count = Math.Min(filled, pieceSize);

        // A pair is not cut, unless a piece is too short to hold one.
        if (count < filled && count > 1)
            count = Surrogates.WholeLength(buffer.Span[..count]);
        _carried = count..filled;
        Current = new LobPiece<T>(_index, buffer[..count], isFirst, IsLast: count == filled);
        return true;
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        _buffer.Dispose();
        _parked?.Dispose();
        await CloseStreamAsync(io).ConfigureAwait(false);
    }

    private static bool IsWholeRange(int fetched, long wanted) => fetched < HeadSize || fetched == wanted;

    private ValueTask<int> FillAsync(Memory<T> target, IoMode io) => _head is null ? _stream!.FillAsync(target, io) : _head.ReadAsync(target, io);

    private ValueTask CloseStreamAsync(IoMode io) => Interlocked.Exchange(ref _stream, null)?.CloseAsync(io.Uncancellable) ?? default;

    private async ValueTask<bool> OpenNextAsync(IoMode io)
    {
        await CloseStreamAsync(io).ConfigureAwait(false);
        if (_index + 1 >= ranges.Length)
            return false;
        _index++;
        if (_index % GroupSize == 0)
            await FetchHeadsAsync(io).ConfigureAwait(false);
        (Locator<T> lob, long offset, long count) = ranges[_index];
        (long at, int fetched) = _heads[_index % GroupSize];
        _head = IsWholeRange(fetched, count) ? new SpillRange<T>(_parked!, at, fetched) : null;
        if (_head is null)
            _stream = await lob.OpenStreamAsync(offset, count, mustFit: false, io).ConfigureAwait(false);
        return true;
    }

    private ValueTask FetchHeadsAsync(IoMode io)
    {
        _parked?.Dispose();
        Spill parked = ranges[_index].Lob.Host.Spills.Create();
        _parked = parked;
        Memory<T> scratch = _buffer.Take(HeadSize);
        RangeRead<T>[] reads = [.. ranges.Skip(_index).Take(GroupSize).Select(HeadOf)];
        return new ArrayReader<T>(reads, Park).RunAsync(io);

        RangeRead<T> HeadOf(LobRange<T> range) => new(range.Lob, range.Offset, scratch[..(int)Math.Min(range.Count, HeadSize)]);

        void Park(int i, int count)
        {
            _heads[i] = (parked.Length, count);
            if (IsWholeRange(count, ranges[_index + i].Count))
                parked.Append(MemoryMarshal.AsBytes(scratch.Span[..count]));
        }
    }
}
