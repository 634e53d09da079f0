namespace LobDriver.Conformance.Runners;

/// <summary>Stored bytes that are not the text they should be.</summary>
internal static class InvalidStoredText
{
    /// <summary>Has the runner put bytes that are not UTF-8 in row 1, near the start and far from it, and reads them in each way.</summary>
    public static async Task AssertRefused(Scenario s, Func<byte[], Task> store)
    {
        await s.Store(1, null);
        foreach (var offset in new[] { 3, 100_000 })
        {
            await store([.. Ascii(new('a', offset)), 0xE9, .. Ascii(" end")]);
            Func<Subject, Task>[] reads =
            [
                clob => clob.GetLength(), clob => clob.Fetch(offset, 5), clob => clob.ReadByStream(), clob => clob.Position("end"),
                clob => clob.Write(offset + 3, "E"), clob => s.ReadArray((clob, offset, 5)), clob => s.Store(2, clob),
            ];
            foreach (var read in reads)
            {
                await Expect.BadText($"offset {offset}", async () =>
                {
                    await using var rows = await s.QueryRow("select body from files");
                    await read(Subject.Of(s, await rows.GetClob(s, 1)));
                });
            }
        }

        await s.AssertIds(1);
    }
}
