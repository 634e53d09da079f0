using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Compares ranges of every kind of LOB, on 1-based positions.</summary>
internal static class LobComparison
{
    public static ValueTask<int> CompareAsync<T>(this Locator<T> lob, Locator<T> other, long? length, long position, long otherPosition, IoMode io)
        where T : unmanaged, IComparable<T>
    {
        long count = Positions.Count(length);
        long offset = Positions.Offset(position);
        long otherOffset = Positions.Offset(otherPosition);
        return lob.ReadingAsync(() => LobReads.WithRangeAsync(other, lob.Host, otherOffset, count, CompareWithAsync, io), io);

        ValueTask<int> CompareWithAsync(RangeSource<T> right) =>
            LobReads.WithRangeAsync(lob, lob.Host, offset, count, left => CompareRangesAsync(left, right, io), io);
    }

    private static async ValueTask<int> CompareRangesAsync<T>(RangeSource<T> left, RangeSource<T> right, IoMode io)
        where T : unmanaged, IComparable<T>
    {
        ReadOnlyMemory<T> ours = default;
        ReadOnlyMemory<T> theirs = default;
        while (true)
        {
            if (ours.IsEmpty)
                ours = await left.NextPieceAsync(io).ConfigureAwait(false);
            if (theirs.IsEmpty)
                theirs = await right.NextPieceAsync(io).ConfigureAwait(false);

            // The range that ends first is the lesser.
            if (ours.IsEmpty || theirs.IsEmpty)
                return Math.Sign(ours.Length - theirs.Length);
            int common = Math.Min(ours.Length, theirs.Length);
            int order = ours.Span[..common].SequenceCompareTo(theirs.Span[..common]);
            if (order != 0)
                return Math.Sign(order);
            ours = ours[common..];
            theirs = theirs[common..];
        }
    }
}
