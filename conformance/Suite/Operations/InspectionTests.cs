namespace LobDriver.Conformance;

/// <summary>Reads, comparisons and searches that Blob and Clob share.</summary>
public abstract class InspectionTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("lob.read", Standard.DbmsLob, "Each way of reading gives as much of a range as there is.", On = Target.BlobsAndClobs)]
    public async Task ReadsGiveWhatThereIs(Scenario s)
    {
        var value = s.Sample(Medium);
        var lob = await s.Holding(value);
        Assert.Equal(Medium, await lob.GetLength());
        foreach (var (position, length) in new[] { (1, 0), (1, Medium), (9_000, 5), (Medium, 2), (Medium + 1, 1), (Medium + 9, 1) })
        {
            Expect.Text(value.Part(position, length), await lob.Fetch(position, length));
            Expect.Text(value.Part(position, length), await lob.Read(position, length));
        }

        Expect.Text(value[1..], await lob.Fetch(2, int.MaxValue));
        Assert.Empty(await lob.Fetch(long.MaxValue, 1));
        Expect.Text(value.Part(9_000, 5), await lob.ReadByStream(9_000, 5));
        Assert.Empty(await lob.ReadByStream(Medium + 1, 0));
        await Expect.OutOfRange(() => lob.ReadByStream(2, Medium));
        await Expect.OutOfRange(() => lob.ReadByStream(Medium + 2, 0));
    }

    [Behaviour("lob.compare", Standard.DbmsLob, "Compare orders two ranges by their units and gives -1, 0 or 1; a prefix is less.", On = Target.BlobsAndClobs)]
    public async Task CompareOrdersRanges(Scenario s)
    {
        var lob = await s.Holding("abé");
        foreach (var (other, order) in new[] { ("abé", 0), ("abz", 1), ("aB", 1), ("ab", 1), ("", 1), ("abé ", -1), ("abñ", -1), ("z", -1) })
            Assert.Equal((other, order), (other, await lob.Compare(await s.Holding(other, id: 2))));

        var longer = await s.Temporary("xxbéy");
        Assert.Equal(0, await lob.Compare(longer, 2, position: 2, otherPosition: 3));
        Assert.Equal(-1, await lob.Compare(longer, 3, position: 2, otherPosition: 3));
        Assert.Equal(0, await lob.Compare(longer, 0));
        Assert.Equal(0, await lob.Compare(longer, position: 9, otherPosition: 9));
        Assert.Equal(-1, await lob.Compare(lob, otherPosition: 2));
    }

    [Behaviour("lob.compare.long", Standard.LobDriver, "Compare finds a difference in the last unit of values that span buffers.", On = Target.BlobsAndClobs)]
    public async Task CompareReachesTheEnd(Scenario s)
    {
        var common = s.Sample(Large);
        var (lob, other) = (await s.Holding(common + "a"), await s.Holding("-" + common + "b", id: 2));
        Assert.Equal(-1, await lob.Compare(other, otherPosition: 2));
        Assert.Equal(0, await other.Compare(lob, Large, position: 2));
    }

    [Behaviour("lob.search", Standard.DbmsLob, "A search for a buffer or a LOB gives the absolute position of the nth match, overlapping ones included.", On = Target.BlobsAndClobs)]
    public async Task SearchFindsTheNthMatch(Scenario s)
    {
        var lob = await s.Holding("aaabéaéaé");
        (string Pattern, long Start, int Occurrence, long Expected)[] searches =
        [
            ("aab", 1, 1, 2), ("aa", 1, 2, 2), ("éaé", 1, 2, 7), ("éaé", 6, 1, 7), ("éaé", 1, 3, -1), ("A", 1, 1, -1), ("e", 1, 1, -1),
            ("é", 10, 1, -1), ("", 4, 1, 4), ("", 10, 1, 10), ("", 11, 1, -1), ("aaabéaéaé!", 1, 1, -1),
        ];
        foreach (var search in searches)
        {
            Assert.Equal(search, search with { Expected = await lob.Position(search.Pattern, search.Start, search.Occurrence) });
            Assert.Equal(search, search with { Expected = await lob.Position(await s.Temporary(search.Pattern), search.Start, search.Occurrence) });
        }

        Assert.Equal(1, await lob.Position(lob));
    }

    [Behaviour("lob.search.across-buffers", Standard.LobDriver, "A stored pattern that is longer than a buffer is found across buffers.", On = Target.BlobsAndClobs)]
    public async Task StoredPatternSpansBuffers(Scenario s)
    {
        var value = s.Sample(Large);
        var (lob, pattern) = (await s.Holding(value), await s.Holding(value[200_000..290_000], id: 2));
        Assert.Equal(200_001, await lob.Position(pattern));
        Assert.Equal(-1, await lob.Position(pattern, occurrence: 2));
    }

    [Behaviour("lob.misuse", Standard.DbmsLob, "A bad position, length, occurrence or mode is refused, and the transaction survives.", On = Target.BlobsAndClobs)]
    public async Task BadNumbersAreRefused(Scenario s)
    {
        var lob = await s.Holding("abc");
        Func<Task>[] calls =
        [
            () => lob.Fetch(0, 1), () => lob.Fetch(1, -1), () => lob.Read(0, 1), () => lob.Write(0, "a"), () => lob.Insert(0, "a"),
            () => lob.ReadByStream(0), () => lob.ReadByStream(1, -1), () => lob.WriteByStream(0, "a"),
            () => lob.Erase(0, 1), () => lob.Erase(1, -1), () => lob.Cut(0, 1), () => lob.Cut(1, -1), () => lob.Resize(-1), () => lob.Truncate(5),
            () => lob.CopyFrom(lob, -1), () => lob.CopyFrom(lob, position: 0), () => lob.CopyFrom(lob, from: 0),
            () => lob.Compare(lob, -1), () => lob.Compare(lob, position: 0), () => lob.Compare(lob, otherPosition: 0),
            () => lob.Position("a", 0), () => lob.Position(lob, occurrence: 0), () => lob.Open((LobMode)7),
            () => s.ReadArray((lob, 0, 1)), () => s.WriteArray((lob, 1, "x"), (lob, 0, "a")), () => s.ReadPieces(Form.Enumerable, 0, (lob, 1, 1)),
        ];
        await s.Within(Scope.Transaction, async () =>
        {
            await lob.Append("d");
            foreach (var call in calls)
                await Expect.OutOfRange(call);
        });
        await s.AssertHolds(lob, "abcd");
    }
}
