namespace LobDriver.Conformance;

/// <summary>Changes that Blob and Clob share.</summary>
public abstract class EditTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("lob.write", Standard.DbmsLob, "A write overwrites, grows the value, and fills a gap with zeros or spaces.", On = Target.BlobsAndClobs)]
    public async Task WritesOverwriteAndGrow(Scenario s)
    {
        var lob = await s.Holding("abécd");
        Assert.Equal(2, await lob.Write(2, "ñx"));
        Assert.Equal(3, await lob.Write(5, "123"));
        Assert.Equal(1, await lob.Write(10, "é"));
        Assert.Equal(0, await lob.Write(20, ""));
        await s.AssertHolds(lob, $"añxc123{lob.Filler}{lob.Filler}é");
    }

    [Behaviour("lob.append", Standard.DbmsLob, "Append adds a buffer, another LOB or the value itself at the end.", On = Target.BlobsAndClobs)]
    public async Task AppendAddsAtTheEnd(Scenario s)
    {
        var lob = await s.Holding("");
        var other = await s.Holding("cd", id: 2);
        await lob.Append("aé");
        await lob.Append(other);
        await lob.Append(await s.Temporary(""));
        await lob.Append(lob);
        await s.AssertHolds(lob, "aécdaécd");
        await s.AssertHolds(other, "cd", id: 2);
    }

    [Behaviour("lob.insert", Standard.LobDriver, "Insert moves what follows along, and fills a gap before it.", On = Target.BlobsAndClobs)]
    public async Task InsertShifts(Scenario s)
    {
        var lob = await s.Holding("aéc");
        await lob.Insert(1, "<");
        await lob.Insert(4, "ññ");
        await lob.Insert(7, ">");
        await lob.Insert(9, "!");
        await lob.Insert(20, "");
        await s.AssertHolds(lob, $"<aéññc>{lob.Filler}!");
    }

    [Behaviour("lob.cut", Standard.LobDriver, "Cut removes as much of a range as there is, and gives the count.", On = Target.BlobsAndClobs)]
    public async Task CutRemoves(Scenario s)
    {
        var lob = await s.Holding("aébcñdef");
        Assert.Equal(2, await lob.Cut(2, 2));
        Assert.Equal(2, await lob.Cut(5, long.MaxValue));
        Assert.Equal(0, await lob.Cut(2, 0));
        Assert.Equal(0, await lob.Cut(9, 1));
        await s.AssertHolds(lob, "acñd");
        Assert.Equal(4, await lob.Cut(1, 4));
        await s.AssertHolds(lob, "");
    }

    [Behaviour("lob.erase", Standard.DbmsLob, "Erase fills a range with zeros or spaces, keeps the length and gives the count.", On = Target.BlobsAndClobs)]
    public async Task EraseFills(Scenario s)
    {
        var lob = await s.Holding("aébcñd");
        Assert.Equal(2, await lob.Erase(2, 2));
        Assert.Equal(1, await lob.Erase(6, long.MaxValue));
        Assert.Equal(0, await lob.Erase(7, 1));
        Assert.Equal(0, await lob.Erase(long.MaxValue, 1));
        await s.AssertHolds(lob, "a__cñ_".Replace('_', lob.Filler));
    }

    [Behaviour("lob.resize", Standard.LobDriver, "Resize shortens or grows, Truncate only shortens, and what was cut off does not return.", On = Target.BlobsAndClobs)]
    public async Task ResizeGoesBothWays(Scenario s)
    {
        var lob = await s.Holding("aébcñd");
        await lob.Truncate(6);
        await Expect.OutOfRange(() => lob.Truncate(7));
        await lob.Truncate(4);
        await lob.Resize(2);
        await lob.Resize(5);
        await s.AssertHolds(lob, "aé".PadRight(5, lob.Filler));
        await lob.Resize(0);
        await s.AssertHolds(lob, "");
    }

    [Behaviour("lob.copy", Standard.DbmsLob, "CopyFrom overwrites from a range of another LOB, stops at the source's end and gives the count.", On = Target.BlobsAndClobs)]
    public async Task CopyTakesARange(Scenario s)
    {
        var lob = await s.Holding("123456");
        var source = await s.Holding("aébc", id: 2);
        Assert.Equal(2, await lob.CopyFrom(source, 2, position: 2, from: 2));
        Assert.Equal(2, await lob.CopyFrom(source, 100, position: 8, from: 3));
        Assert.Equal(0, await lob.CopyFrom(source, position: 20, from: 5));
        Assert.Equal(0, await lob.CopyFrom(source, 0));
        await s.AssertHolds(lob, $"1éb456{lob.Filler}bc");
        Assert.Equal(4, await lob.CopyFrom(source));
        await s.AssertHolds(lob, $"aébc56{lob.Filler}bc");
    }

    [Behaviour("lob.copy.overlap", Standard.LobDriver, "A copy within one value moves the old content, in either direction and through either locator.", On = Target.BlobsAndClobs)]
    public async Task CopyMayOverlap(Scenario s)
    {
        var value = s.Sample(Large);
        var lob = await s.Holding(value);
        Assert.Equal(Large, await lob.CopyFrom(await s.Twin(lob), position: 4));
        Assert.Equal(Large + 2, await lob.CopyFrom(lob, from: 2));
        await s.AssertHolds(lob, value[1..3] + value + value[^1]);
    }

    [Behaviour("lob.copy.connections", Standard.LobDriver, "Copy, append, compare and search take a LOB of another connection.", On = Target.AllColumns)]
    public async Task SourceMayBeElsewhere(Scenario s, Scope scope)
    {
        var value = s.Sample(Large);
        var lob = await s.Holding("<");
        await s.Holding(value, id: 2);
        var source = await s.Find(2, await s.ConnectAnother());
        await s.Within(scope, async () =>
        {
            await lob.Append(source);
            Assert.Equal(0, await lob.Compare(source, position: 2));
            Assert.Equal(2, await lob.Position(source));
            Assert.Equal(Large, await lob.CopyFrom(source));
        });
        await s.AssertHolds(lob, value + value[^1]);
    }

    [Behaviour("lob.copy.progress", Standard.LobDriver, "A long copy or append reports a rising count that ends at the total.", On = Target.BlobsAndClobs)]
    public async Task LongCopiesReportProgress(Scenario s)
    {
        var value = s.Sample(s.Place.IsText ? 50_000 : VeryLarge);
        var (lob, source) = (await s.Holding(""), await s.Temporary(value));
        var (copied, appended) = (new ProgressLog(), new ProgressLog());
        await lob.CopyFrom(source, progress: copied);
        await lob.Append(source, appended);
        copied.AssertRoseTo(value.Length);
        appended.AssertRoseTo(value.Length);
        await s.AssertHolds(lob, value + value);
    }

    [Behaviour("lob.copy.cancelled", Standard.LobDriver, "A copy that is cancelled halfway changes nothing, and spares the transaction.", On = Target.BlobsAndClobs, AsyncOnly = true)]
    public async Task CancelledCopyChangesNothing(Scenario s, Scope scope)
    {
        var (lob, source) = (await s.Holding("before"), await s.Temporary(s.Sample(VeryLarge)));
        await s.Within(scope, async () =>
        {
            await lob.Append("!");
            foreach (var position in new[] { 2, await lob.GetLength() + 1 })
            {
                using var cancellation = new CancellationTokenSource();
                await Expect.Cancelled(s, () => lob.CopyFrom(source, position: position, progress: new ProgressLog(cancellation.Cancel)), cancellation.Token);
            }
        });
        await s.AssertHolds(lob, "before!");
    }
}
