namespace LobDriver.Conformance;

/// <summary>Searching for a pattern.</summary>
public abstract class BlobSearchTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("blob.search.absolute", Standard.Jdbc, "Position gives the absolute place of the first match at or after the start, or -1.", On = Target.AnyLob)]
    public async Task PositionIsAbsolute(Scenario s)
    {
        var blob = await s.BlobHolding(Ascii("aaab-Ab\0ab"));
        (string Pattern, long Start, long Expected)[] searches =
        [
            ("a", 1, 1), ("aab", 1, 2), ("ab", 3, 3), ("ab", 4, 9), ("Ab", 1, 6), ("\0", 1, 8), ("b", 10, 10),
            ("aaab-Ab\0ab", 1, 1), ("aaab-Ab\0abc", 1, -1), ("AB", 1, -1), ("ab", 10, -1), ("b", 11, -1), ("b", long.MaxValue, -1),
        ];
        foreach (var search in searches)
            Assert.Equal(search, search with { Expected = await blob.Position(s, Ascii(search.Pattern), search.Start) });
    }

    [Behaviour("blob.search.occurrence", Standard.DbmsLob, "The nth occurrence counts overlapping matches.", On = Target.AnyLob)]
    public async Task OccurrencesOverlap(Scenario s)
    {
        var blob = await s.BlobHolding(Ascii("abababa"));
        Assert.Equal(3, await blob.Position(s, Ascii("aba"), 1, 2));
        Assert.Equal(5, await blob.Position(s, Ascii("aba"), 1, 3));
        Assert.Equal(5, await blob.Position(s, Ascii("aba"), 2, 2));
        Assert.Equal(-1, await blob.Position(s, Ascii("aba"), 1, 4));
    }

    [Behaviour("blob.search.empty", Standard.LobDriver, "An empty pattern matches at the start, and nothing else matches in an empty value.", On = Target.AnyLob)]
    public async Task EmptyPatternMatchesAtOnce(Scenario s)
    {
        var blob = await s.BlobHolding(Ascii("abc"));
        Assert.Equal(1, await blob.Position(s, []));
        Assert.Equal(3, await blob.Position(s, [], 3));
        await blob.Truncate(s, 0);
        Assert.Equal(1, await blob.Position(s, []));
        Assert.Equal(-1, await blob.Position(s, [0]));
    }

    [Behaviour("blob.search.across-buffers", Standard.LobDriver, "A match that spans two buffers is found, and counted once.", On = Target.AnyLob)]
    public async Task MatchesSpanBuffers(Scenario s)
    {
        var pattern = Ascii("<<needle>>");
        var value = Noise(VeryLarge);
        int[] places = [256, 8 * KiB, .. Enumerable.Range(1, VeryLarge / (64 * KiB)).Select(n => n * 64 * KiB), VeryLarge - 5];
        foreach (var place in places)
            pattern.CopyTo(value, place - 5);

        var blob = await s.BlobHolding(value);
        foreach (var occurrence in new[] { 1, 2, 3, 6, 18, places.Length })
            Assert.Equal(places[occurrence - 1] - 4, await blob.Position(s, pattern, 1, occurrence));
        Assert.Equal(-1, await blob.Position(s, pattern, 1, places.Length + 1));
    }

    [Behaviour("blob.search.long-pattern", Standard.LobDriver, "A pattern may be longer than any buffer.", On = Target.AnyLob)]
    public async Task PatternSpansBuffers(Scenario s)
    {
        var value = Noise(VeryLarge);
        var blob = await s.BlobHolding(value);
        var pattern = value[1000..(MiB + 2000)];
        Assert.Equal(1001, await blob.Position(s, pattern));
        pattern[^1] ^= 1;
        Assert.Equal(-1, await blob.Position(s, pattern));
    }

    [Behaviour("blob.search.worst-case", Standard.LobDriver, "A value and a pattern that almost match everywhere still give the right answer.", On = Target.AnyLob)]
    public async Task NearMatchesEverywhere(Scenario s)
    {
        var blob = await s.BlobHolding(Patched(new byte[VeryLarge], VeryLarge - 50_000, [1]));
        Assert.Equal(VeryLarge - 100_000, await blob.Position(s, Patched(new byte[100_001], 50_001, [1])));
        Assert.Equal(MiB + 5, await blob.Position(s, new byte[10_000], 1, MiB + 5));
    }

    [Behaviour("blob.search.own-writes", Standard.LobDriver, "A search sees the transaction's own writes.", On = Target.AnyLob)]
    public async Task SearchSeesWrites(Scenario s)
    {
        var blob = await s.BlobHolding([.. Noise(Medium), .. Ascii("%%E")]);
        await s.Within(Scope.Transaction, async () =>
        {
            await blob.Append(s, Ascii("OF"));
            Assert.Equal(Medium + 1, await blob.Position(s, Ascii("%%EOF")));
        });
    }
}
