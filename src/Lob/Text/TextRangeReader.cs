using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Up to a count of units from a scanner's position.</summary>
internal sealed class TextRangeReader(TextScanner scanner, long count, long? knownLength, bool startsPastEnd) : UnitReader<char>
{
    private long _remaining = count;

    public override long? KnownLength => knownLength;

    public override bool StartsPastEnd => startsPastEnd;

    public override ReadOnlyMemory<char> Buffered => scanner.Rest[..(int)Math.Min(scanner.Rest.Length, _remaining)];

    public override void Advance(int count)
    {
        scanner.Advance(count);
        _remaining -= count;
    }

    public override async ValueTask<int> FillAsync(Memory<char> target, IoMode io)
    {
        int done = 0;
        while (done < target.Length && !(await PeekAsync(io).ConfigureAwait(false)).IsEmpty)
            done += ReadBuffered(target.Span[done..]);
        return done;
    }

    public override async ValueTask<ReadOnlyMemory<char>> PeekAsync(IoMode io)
    {
        while (_remaining > 0 && scanner.Rest.IsEmpty)
        {
            if (!await scanner.NextBlockAsync(io).ConfigureAwait(false))
                break;
        }

        bool hasFetchedAll = Buffered.IsEmpty || Buffered.Length == _remaining || scanner.IsAtLastBlock;
        if (hasFetchedAll)
            await scanner.ReleaseAsync(io).ConfigureAwait(false);
        return Buffered;
    }

    public override ValueTask CloseAsync(IoMode io) => scanner.CloseAsync(io);
}
