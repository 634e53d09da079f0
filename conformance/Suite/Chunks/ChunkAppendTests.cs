namespace LobDriver.Conformance;

/// <summary>What many small writes at the end of a chunked value cost.</summary>
public abstract class ChunkAppendTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const int ChunkSize = 128 * KiB;

    [Behaviour("chunks.append.cost", Standard.LobDriver, "Ten times as many small appends write at most fifteen times as many bytes of chunks, also into a gap.", Given = Premise.Chunks)]
    public async Task CostGrowsWithTheAppends(Scenario s)
    {
        const int Few = 100;
        foreach (var gap in new[] { 0, Large })
        {
            var few = await BytesWritten(s, Few, gap);
            var many = await BytesWritten(s, 10 * Few, gap);
            Assert.InRange(many, few, 15 * few);
        }
    }

    [Behaviour("chunks.append.gather", Standard.LobDriver, "Appends of any sizes end up in full chunks, with a few short ones behind them.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task AppendsFillChunks(Scenario s)
    {
        const int MaxShortChunks = 8;
        var (random, model, lob) = (new Random(s.IsAsync ? 1 : 2), "", await s.Holding(""));
        IEnumerable<int> shrinking = Enumerable.Range(0, 40).Select(step => 3000 - step);
        IEnumerable<int> mixed = Enumerable.Range(0, 80).Select(_ => random.Next(1 << random.Next(18)) + 1);
        foreach (var (step, length) in shrinking.Concat(mixed).Index())
        {
            var piece = s.Sample(length, step);
            await lob.Append(piece);
            model += piece;

            var fullChunks = model.Length * (s.Place.IsText ? sizeof(char) : 1) / ChunkSize;
            await using var count = await s.QueryRow($"select count(*) from {s.Dialect.ChunkTable("nodes")} where height = 0");
            Assert.InRange(count.GetInt32(1), fullChunks, fullChunks + MaxShortChunks);
        }

        await lob.AssertReads(model);
    }

    private static async Task<long> BytesWritten(Scenario s, int appends, int gap)
    {
        var value = s.Sample(appends * Small);
        var lob = await s.Holding("");
        await lob.Resize(gap);
        await using var query = s.Db.PrepareStatement($"select lob, chunk, length(data) from {s.Dialect.ChunkTable("chunks")}");
        Dictionary<(long, long), long> written = [];
        for (var offset = 0; offset < value.Length; offset += Small)
        {
            await lob.Write(offset + 1, value.Substring(offset, Small));
            await using var rows = await query.ExecuteQuery(s);
            while (await rows.Next(s))
                written[(rows.GetInt64(1), rows.GetInt64(2))] = rows.GetInt64(3);
        }

        await lob.AssertReads(value.PadRight(gap, lob.Filler));
        return written.Values.Sum();
    }
}
