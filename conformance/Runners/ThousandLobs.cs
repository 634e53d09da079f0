namespace LobDriver.Conformance.Runners;

/// <summary>A thousand rows of the scenario's storage, for tests that count what an array call sends.</summary>
internal sealed class ThousandLobs(Scenario s, List<Subject> lobs)
{
    public const int Count = 1000;

    /// <summary>Takes SQL that fills the table with ids up to <see cref="Count"/>, each holding "row " and its id. Nothing comes with the rows.</summary>
    public static async Task<ThousandLobs> Create(Scenario s, string fill)
    {
        await s.Reconnect(new() { PrefetchSize = 0, FetchMode = LobFetchMode.Lazy });
        if (s.Storage.Chunks is not null)
            await s.ToInline();

        s.Db.RunPlain(fill);
        if (s.Storage.Chunks is { } options)
            await s.ToChunked(options);

        var lobs = await s.Select("select body from files order by id");
        Assert.Equal(Count, lobs.Count);
        return new(s, lobs);
    }

    public async Task ReadOneByOne(int count)
    {
        foreach (var lob in lobs.Take(count))
            Assert.Equal("row", await lob.Read(1, 3));
    }

    public async Task Read(string word = "row") => Assert.Equal(Expected(word), await s.ReadArray([.. lobs.Select(lob => (lob, 1L, 20))]));

    public async Task ReadPieces() => (await s.ReadPieces(Form.Enumerable, 20, [.. lobs.Select(lob => (lob, 1L, (long?)null))])).AssertPieces(20, Expected("row"));

    public Task Write(string word) => s.WriteArray([.. lobs.Select(lob => (lob, 1L, word))]);

    private static string[] Expected(string word) => [.. Enumerable.Range(1, Count).Select(id => $"{word} {id}")];
}
