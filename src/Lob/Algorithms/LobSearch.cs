using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Finds a pattern in every kind of LOB, on 1-based positions.</summary>
internal static class LobSearch
{
    // A search holds its pattern in memory, with four more bytes for each unit.
    private const int MaxPatternLength = 64 << 20;

    private const long NotFound = -1;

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
                T[] units = await LobReads.ReadWholeAsync(pattern, lob.Host, 0, Positions.ToEnd, MaxPatternLength, io).ConfigureAwait(false);
                return await SearchAsync(lob, units, offset, occurrence, io).ConfigureAwait(false);
            },
            io);
    }

    private static async ValueTask<long> SearchAsync<T>(Locator<T> lob, ReadOnlyMemory<T> pattern, long offset, int occurrence, IoMode io)
        where T : unmanaged, IEquatable<T>
    {
        // An empty pattern matches at each position up to the one after the end.
        if (pattern.IsEmpty)
            offset += occurrence - 1;
        UnitReader<T> reader = await lob.OpenRangeAsync(offset, Positions.ToEnd, io).ConfigureAwait(false);
        try
        {
            if (pattern.IsEmpty)
                return reader.StartsPastEnd ? NotFound : offset + 1;
            if (pattern.Length > reader.KnownLength)
                return NotFound;
            var matcher = new PatternMatcher<T>(pattern, occurrence);
            while (await reader.NextPieceAsync(io).ConfigureAwait(false) is { IsEmpty: false } piece)
            {
                int end = matcher.Feed(piece.Span);
                if (end >= 0)
                    return offset + end - pattern.Length + 1;
                offset += piece.Length;
            }

            return NotFound;
        }
        finally
        {
            await reader.CloseAsync(io).ConfigureAwait(false);
        }
    }
}
