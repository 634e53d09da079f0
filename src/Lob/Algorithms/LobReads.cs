using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The reading calls of every kind of LOB, on 1-based positions.</summary>
internal static class LobReads
{
    /// <summary>A search holds its pattern in memory, with four more bytes for each unit.</summary>
    public const int MaxPatternLength = 64 << 20;

    private const int SmallRead = 256 << 10;

    public static ValueTask<int> ReadAsync<T>(this Locator<T> lob, long position, Memory<T> buffer, IoMode io)
        where T : unmanaged
    {
        long offset = Positions.Offset(position);
        return lob.ReadingAsync(() => lob.Content.ReadAsync(offset, buffer, io), io);
    }

    /// <summary>Reads into an array no longer than what there is.</summary>
    public static ValueTask<T[]> GetAsync<T>(this Locator<T> lob, long position, long? length, IoMode io)
        where T : unmanaged
    {
        long offset = Positions.Offset(position);
        long count = Positions.Count(length);
        return lob.ReadingAsync(
            async () =>
            {
                if (count > SmallRead)
                    return await ReadWholeAsync(lob, lob.Host, offset, count, typeof(T) == typeof(char) ? 0x3FFFFFDF : Array.MaxLength, io).ConfigureAwait(false);
                T[] result = GC.AllocateUninitializedArray<T>((int)count);
                Array.Resize(ref result, await lob.Content.ReadAsync(offset, result, io).ConfigureAwait(false));
                return result;
            },
            io);
    }

    public static ValueTask<LobReadCore<T>> OpenStreamAsync<T>(this Locator<T> lob, long position, long? length, IoMode io, bool ownsLocator = false)
        where T : unmanaged => lob.OpenStreamAsync(Positions.Offset(position), Positions.Count(length), mustFit: length is not null, io, ownsLocator);

    public static ValueTask<LobReadCore<T>> OpenStreamAsync<T>(this Locator<T> lob, long offset, long length, bool mustFit, IoMode io, bool ownsLocator = false)
        where T : unmanaged
    {
        return lob.ReadingAsync(
            async () =>
            {
                UnitReader<T> reader = await lob.OpenRangeAsync(offset, length, io, measure: mustFit).ConfigureAwait(false);
                if (mustFit && (reader.StartsPastEnd || reader.KnownLength < length))
                {
                    await reader.CloseAsync(io).ConfigureAwait(false);
                    throw new ArgumentOutOfRangeException(nameof(length), FormattableString.Invariant(
                        $"A stream of length {length} from position {offset + 1} runs past the end of the value. Omit the length to read what there is."));
                }

                lob.Remember(reader);
                return new LobReadCore<T>(lob, reader, ownsLocator);
            },
            io);
    }

    public static ValueTask<long> FindAsync<T>(this Locator<T> lob, ReadOnlyMemory<T> pattern, long start, int occurrence, IoMode io)
        where T : unmanaged, IEquatable<T>
    {
        long offset = Positions.Offset(start);
        ArgumentOutOfRangeException.ThrowIfLessThan(occurrence, 1);
        return lob.ReadingAsync(() => SearchAsync(lob, pattern, offset, occurrence, io), io);
    }

    public static ValueTask<long> FindAsync<T>(this Locator<T> lob, Locator<T> pattern, long start, int occurrence, IoMode io)
        where T : unmanaged, IEquatable<T>
    {
        long offset = Positions.Offset(start);
        ArgumentOutOfRangeException.ThrowIfLessThan(occurrence, 1);
        return lob.ReadingAsync(
            async () =>
            {
                T[] units = await ReadWholeAsync(pattern, lob.Host, 0, Positions.Count(null), MaxPatternLength, io).ConfigureAwait(false);
                return await SearchAsync(lob, units, offset, occurrence, io).ConfigureAwait(false);
            },
            io);
    }

    public static ValueTask<int> CompareAsync<T>(this Locator<T> lob, Locator<T> other, long? length, long position, long otherPosition, IoMode io)
        where T : unmanaged, IComparable<T>
    {
        long count = Positions.Count(length);
        long offset = Positions.Offset(position);
        long otherOffset = Positions.Offset(otherPosition);
        return lob.ReadingAsync(
            () => WithRangeAsync(other, lob.Host, otherOffset, count, right => WithRangeAsync(lob, lob.Host, offset, count, left => CompareAsync(left, right, io), io), io),
            io);
    }

    /// <summary>Uses a range of a LOB on any connection, for a call that holds the gate of <paramref name="caller"/>.</summary>
    public static async ValueTask<TResult> WithRangeAsync<T, TResult>(Locator<T> lob, LobHost caller, long offset, long count, Func<RangeSource<T>, ValueTask<TResult>> use, IoMode io, bool measure = false)
        where T : unmanaged
    {
        RangeSource<T> range = await RangeSource<T>.OpenAsync(lob, offset, count, caller, io, measure).ConfigureAwait(false);
        try
        {
            return await use(range).ConfigureAwait(false);
        }
        finally
        {
            await range.CloseAsync(io).ConfigureAwait(false);
        }
    }

    private static ValueTask<T[]> ReadWholeAsync<T>(Locator<T> lob, LobHost caller, long offset, long count, int limit, IoMode io)
        where T : unmanaged => WithRangeAsync(
            lob,
            caller,
            offset,
            count,
            async range =>
            {
                if (range.Length > limit)
                {
                    throw new LobDriverException(LobErrorCode.TooLarge, FormattableString.Invariant(
                        $"The value of {lob.Identity.Description} is {range.Length:N0} long, and this call holds at most {limit:N0} in memory. Use a stream, or a part of it."));
                }

                T[] result = GC.AllocateUninitializedArray<T>((int)range.Length!.Value);
                await range.ReadAsync(result, io).ConfigureAwait(false);
                return result;
            },
            io,
            measure: true);

    private static async ValueTask<long> SearchAsync<T>(Locator<T> lob, ReadOnlyMemory<T> pattern, long offset, int occurrence, IoMode io)
        where T : unmanaged, IEquatable<T>
    {
        // An empty pattern matches at each position up to the one after the end.
        if (pattern.IsEmpty)
            offset += occurrence - 1;
        UnitReader<T> reader = await lob.OpenRangeAsync(offset, Positions.Count(null), io).ConfigureAwait(false);
        try
        {
            if (pattern.IsEmpty || pattern.Length > reader.KnownLength)
                return pattern.IsEmpty && !reader.StartsPastEnd ? offset + 1 : -1;
            var matcher = new PatternMatcher<T>(pattern, occurrence);
            for (; await reader.NextPieceAsync(io).ConfigureAwait(false) is { IsEmpty: false } piece; offset += piece.Length)
            {
                if (matcher.Feed(piece.Span) is >= 0 and var end)
                    return offset + end - pattern.Length + 1;
            }

            return -1;
        }
        finally
        {
            await reader.CloseAsync(io).ConfigureAwait(false);
        }
    }

    private static async ValueTask<int> CompareAsync<T>(RangeSource<T> left, RangeSource<T> right, IoMode io)
        where T : unmanaged, IComparable<T>
    {
        ReadOnlyMemory<T> ours = default, theirs = default;
        while (true)
        {
            ours = ours.IsEmpty ? await left.NextPieceAsync(io).ConfigureAwait(false) : ours;
            theirs = theirs.IsEmpty ? await right.NextPieceAsync(io).ConfigureAwait(false) : theirs;
            int common = Math.Min(ours.Length, theirs.Length);
            int order = common == 0 ? ours.Length - theirs.Length : ours.Span[..common].SequenceCompareTo(theirs.Span[..common]);
            if (order != 0 || common == 0)
                return Math.Sign(order);
            ours = ours[common..];
            theirs = theirs[common..];
        }
    }
}
