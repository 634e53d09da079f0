namespace LobDriver.Conformance;

/// <summary>Shows, by any count of work, that a Clob finds a position without starting from the beginning.</summary>
internal static class RandomAccessProbe
{
    private const int Calls = 40;

    /// <summary>
    /// After a warm-up, calls in the second half of the text must together cost less than a quarter of what rescans would,
    /// each of which is at least half of one pass.
    /// </summary>
    public static async Task AssertNoRescans(Subject clob, string text, Func<long> work, bool writes = false)
    {
        var random = new Random(1);
        var start = work();
        Expect.Text(text, await clob.ReadByStream());
        var onePass = work() - start;
        Assert.True(onePass > 0, "The count does not see the reads.");

        await Visit(Calls / 4);
        start = work();
        await Visit(Calls);
        Assert.InRange(work() - start, 0, onePass * Calls / 2 / 4);

        async Task Visit(int calls)
        {
            for (var call = 0; call < calls; call++)
            {
                var position = random.Next(text.Length / 2, text.Length);
                Expect.Text(text.Part(position, 50), await clob.Fetch(position, 50));
                if (writes)
                    await clob.Write(position, text.Part(position, 3));
            }
        }
    }
}
