namespace LobDriver.Conformance;

/// <summary>Opening and closing a locator.</summary>
public abstract class OpenCloseTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("lob.open.state", Standard.DbmsLob, "IsOpen follows Open and Close; opening twice and closing when closed are errors.", On = Target.BlobsAndClobs)]
    public async Task OpenAndCloseAlternate(Scenario s)
    {
        var lob = await s.Holding("a");
        Assert.False(lob.Lob.IsOpen);
        await Expect.Invalid(lob.Close);
        await lob.Open();
        Assert.True(lob.Lob.IsOpen);
        await Expect.Invalid(() => lob.Open(LobMode.ReadOnly));
        await lob.Append("b");
        await lob.Close();
        Assert.False(lob.Lob.IsOpen);
        await Expect.Invalid(lob.Close);
        await lob.Append("c");
        await s.AssertHolds(lob, "abc");
    }

    [Behaviour("lob.open.read-only", Standard.DbmsLob, "A LOB that is open read-only refuses every write until it is closed.", On = Target.BlobsAndClobs)]
    public async Task ReadOnlyRefusesWrites(Scenario s)
    {
        var lob = await s.Holding("abc");
        await lob.Open(LobMode.ReadOnly);
        Assert.False(lob.Lob.CanWrite);
        foreach (var write in lob.Writes(await s.Temporary("x")))
            await Expect.Invalid(write);
        await lob.AssertReads("abc");
        await lob.Close();
        Assert.True(lob.Lob.CanWrite);
    }

    [Behaviour("lob.open.together", Standard.DbmsLob, "In auto-commit, the writes between Open and Close commit together at Close.", On = Target.AllColumns)]
    public async Task WritesCommitAtClose(Scenario s)
    {
        var (lob, other, value) = (await s.Holding("old"), await s.ConnectAnother(), s.Sample(Large));
        await lob.Open();
        await lob.Truncate(0);
        await lob.Write(1, value);
        await lob.WriteByStream(Large + 1, "stream");
        await s.WriteArray((lob, Large + 1, "S"));
        await lob.Insert(1, "<");
        await lob.AssertReads($"<{value}Stream");
        await s.AssertRow(1, "old", other);
        await lob.Close();
        await s.AssertRow(1, $"<{value}Stream", other);
    }

    [Behaviour("lob.open.failed-write", Standard.LobDriver, "A refused write spares the others of an open LOB, and disposing the LOB commits them.", On = Target.AllColumns)]
    public async Task DisposeCloses(Scenario s)
    {
        var lob = await s.Holding("a");
        await lob.Open();
        await lob.Append("b");
        await Expect.OutOfRange(() => lob.Truncate(3));
        await lob.Append("c");
        await lob.Free();
        await s.AssertRow(1, "abc", await s.ConnectAnother());
    }

    [Behaviour("lob.open.other-stream-fails", Standard.LobDriver, "Another LOB's stream that fails before it has stored anything spares the writes of an open LOB.", On = Target.TextColumns)]
    public async Task RefusedStreamSparesOthers(Scenario s)
    {
        var (lob, other) = (await s.Holding("a"), await s.Holding(Emoji, id: 2));
        await lob.Open();
        await lob.Append("b");
        await Expect.BadText("position 2", () => other.WriteByStream(1, "x"));
        await lob.Close();
        await s.AssertHolds(lob, "ab");
    }

    [Behaviour("lob.open.transaction", Standard.LobDriver, "In a transaction Close commits nothing, and the transaction's end decides.", On = Target.AllColumns)]
    public async Task TransactionDecides(Scenario s, Ending ending)
    {
        var (lob, other) = (await s.Holding("a"), await s.ConnectAnother());
        var transaction = await s.Begin();
        await lob.Open();
        await lob.Append("b");
        await lob.Close();
        await s.AssertRow(1, "a", other);
        await transaction.End(s, ending);
        await s.AssertHolds(lob, ending == Ending.Commit ? "ab" : "a");
    }

    [Behaviour("lob.open.connection-closed", Standard.LobDriver, "Closing the connection undoes the writes of a LOB that is still open, and disposing the LOB says so.", On = Target.AllColumns)]
    public async Task UnclosedWritesAreUndone(Scenario s)
    {
        var lob = await s.Holding("a");
        await lob.Open();
        await lob.Append("b");
        await s.Reconnect(null);
        await Expect.Disposed(lob.Free);
        await s.AssertRow(1, "a");
    }
}
