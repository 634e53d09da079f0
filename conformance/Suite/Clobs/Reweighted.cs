namespace LobDriver.Conformance;

/// <summary>Two texts of several hundred kilobytes and of the same size in UTF-8, in which the same positions are at different bytes.</summary>
internal sealed class Reweighted
{
    public const int Deep = 190_000;

    private readonly string rest = Prose(200_000);

    public string Before => "abcdef" + rest;

    public string After => "中中" + rest;

    /// <summary>Turns <see cref="Before"/> into <see cref="After"/>.</summary>
    public static async Task Apply(Subject clob)
    {
        await clob.Cut(3, 4);
        await clob.Write(1, "中中");
    }

    /// <summary>Reads often enough for a locator to build whatever index or copy it keeps.</summary>
    public static async Task AssertDeepReads(Subject clob, string expected)
    {
        foreach (var position in new[] { Deep, Deep / 2, Deep - 9, Deep + 9 })
            Expect.Text(expected.Part(position, 40), await clob.Fetch(position, 40));
        Assert.Equal(expected.Length, await clob.GetLength());
    }
}
