namespace LobDriver.Conformance;

/// <summary>How far a result set fetches, and where it keeps rows. The spill quota shows how much it holds.</summary>
public abstract class RowSpillTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const int Count = 4000;
    private const int Quota = 256 * KiB;

    // Together the rows are several times the quota.
    private static readonly string Padding = new('x', 150);
    private static readonly string Select = $"select id, name || '{Padding}' from files order by id";

    [Behaviour("scroll.spill", Standard.LobDriver, "Rows that have gone to disk are read in any order.", On = Target.Provider)]
    public async Task SpilledRowsComeBack(Scenario s)
    {
        await Prepare(s, quota: 16 * MiB);
        using var rows = await s.Scroll(Select);
        rows.FetchDirection = FetchDirection.Reverse;
        var random = new Random(4);
        for (var i = 0; i < 200; i++)
        {
            var id = random.Next(1, Count + 1);
            Assert.True(await rows.Absolute(s, id));
            Assert.Equal($"{id}|row {id}{Padding}", rows.Line());
        }

        await rows.AfterLast(s);
        for (var id = Count; id > 0; id--)
        {
            Assert.True(await rows.Previous(s));
            Assert.Equal($"{id}|row {id}{Padding}", rows.Line());
        }
    }

    [Behaviour("scroll.as-far-as-asked", Standard.LobDriver, "A scrolling result set fetches only as far as it has moved, or as FetchSize says.", On = Target.Provider)]
    public async Task FetchesOnlyWhatIsAsked(Scenario s)
    {
        await Prepare(s, Quota);
        var rows = await s.Scroll(Select);
        Assert.True(await rows.Absolute(s, 20));
        Assert.False(rows.IsLast);
        await UseMostOfTheQuota(s);

        rows.FetchSize = Count / 8;
        Assert.True(await rows.Absolute(s, 30));
        await Expect.Error(LobErrorCode.SpillQuotaExceeded, () => UseMostOfTheQuota(s));
        await rows.Dispose(s);
        await UseMostOfTheQuota(s);
    }

    [Behaviour("scroll.quota", Standard.LobDriver, "Rows beyond the spill quota are an error, never a shorter result, and earlier rows stay readable.", On = Target.Provider)]
    public async Task QuotaIsAnError(Scenario s)
    {
        await Prepare(s, Quota);
        using var rows = await s.Scroll(Select);
        await Expect.Error(LobErrorCode.SpillQuotaExceeded, () => rows.Last(s));
        await Expect.Error(LobErrorCode.SpillQuotaExceeded, () => rows.Absolute(s, Count));
        Assert.False(rows.IsAfterLast);
        Assert.True(await rows.First(s));
        Assert.Equal(1, rows.GetInt32(1));
        await Expect.Error(LobErrorCode.SpillQuotaExceeded, () => rows.Lines(s));
        await s.AssertLines("select count(*) from files", $"{Count}");
    }

    [Behaviour("scroll.forward-keeps-nothing", Standard.LobDriver, "A forward-only result set keeps no row that it has passed, even if it looks ahead.", On = Target.Provider)]
    public async Task ForwardOnlyKeepsNothing(Scenario s)
    {
        await Prepare(s, Quota);
        using var rows = await s.Query(Select);
        for (var id = 1; id <= Count; id++)
        {
            Assert.True(await rows.Next(s));
            Assert.Equal((id == Count, id), (rows.IsLast, rows.GetInt32(1)));
        }
    }

    private static async Task Prepare(Scenario s, long quota)
    {
        await s.Reconnect(new LobOptions { SpillThreshold = KiB, SpillQuota = quota, SpillFolder = s.Folder });
        s.Fill(Count);
    }

    private static async Task UseMostOfTheQuota(Scenario s)
    {
        using var blob = s.Db.CreateBlob();
        await blob.SetBytes(s, 1, new byte[Quota * 9 / 10]);
    }
}
