using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The reading calls of every kind of LOB, on 1-based positions.</summary>
internal static class LobReads
{
    // Up to this count, an array that turns out too long costs less than measuring the value first.
    private const int SmallRead = 256 << 10;

    // The runtime's limit, which it does not publish as it does Array.MaxLength.
    private const int MaxStringLength = 0x3FFFFFDF;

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
                {
                    int limit = typeof(T) == typeof(char) ? MaxStringLength : Array.MaxLength;
                    return await ReadWholeAsync(lob, lob.Host, offset, count, limit, io).ConfigureAwait(false);
                }

                T[] result = GC.AllocateUninitializedArray<T>((int)count);
                int read = await lob.Content.ReadAsync(offset, result, io).ConfigureAwait(false);
                Array.Resize(ref result, read);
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

    /// <summary>Reads a range into one array. More than <paramref name="limit"/> units is an error.</summary>
    public static ValueTask<T[]> ReadWholeAsync<T>(Locator<T> lob, LobHost caller, long offset, long count, int limit, IoMode io)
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
}
