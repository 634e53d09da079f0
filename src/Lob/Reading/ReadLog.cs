using System.IO.Hashing;

namespace LobDriver.Lobs;

/// <summary>Remembers a hash of each range that a reader has fetched, to tell whether another version agrees with all of them.</summary>
internal sealed class ReadLog
{
    private const int MaxRanges = 1 << 16;
    private const int CheckPiece = 1 << 20;

    private readonly long _seed = Random.Shared.NextInt64();
    private readonly List<(long Start, long End, ulong Hash)> _closed = [];
    private XxHash3? _open;
    private long _start;
    private long _end;

    /// <summary>How many bytes a check reads.</summary>
    public long Total { get; private set; }

    private bool IsFull => _closed.Count > MaxRanges;

    public void Add(long offset, ReadOnlySpan<byte> data)
    {
        if (IsFull)
            return;
        _open ??= new XxHash3(_seed);
        if (offset != _end)
        {
            _closed.Add((_start, _end, _open.GetCurrentHashAsUInt64()));
            _open.Reset();
            _start = offset;
        }

        _open.Append(data);
        _end = offset + data.Length;
        Total += data.Length;
    }

    /// <summary>Reads the ranges again. <paramref name="tryRead"/> gives false if it has lost its version.</summary>
    public async ValueTask<Agreement> CheckAsync(Func<long, Memory<byte>, ValueTask<bool>> tryRead)
    {
        if (_open is null)
            return Agreement.Agrees;

        // A full log has missed reads, so it can vouch for nothing.
        if (IsFull)
            return Agreement.Differs;
        using var buffer = new PooledBuffer<byte>();
        var hash = new XxHash3(_seed);
        foreach ((long start, long end, ulong expected) in _closed.Append((_start, _end, _open.GetCurrentHashAsUInt64())))
        {
            hash.Reset();
            for (long at = start; at < end;)
            {
                Memory<byte> piece = buffer.Take((int)Math.Min(end - at, CheckPiece));
                if (!await tryRead(at, piece).ConfigureAwait(false))
                    return Agreement.Unknown;
                hash.Append(piece.Span);
                at += piece.Length;
            }

            if (hash.GetCurrentHashAsUInt64() != expected)
                return Agreement.Differs;
        }

        return Agreement.Agrees;
    }
}
