namespace LobDriver.Conformance.Runners;

/// <summary>The calls that depend on how a database encodes text.</summary>
internal static class OtherEncoding
{
    /// <summary>Works on a small and a large text of the alphabet, and has the runner check row 1 by its own means.</summary>
    public static async Task Exercise(Scenario s, LobFetchMode mode, string alphabet, Func<string, Task> assertStored)
    {
        await s.Reconnect(new() { FetchMode = mode });
        foreach (var half in new[] { 10, 3_000, mode == LobFetchMode.Lazy ? 150_000 : Medium })
        {
            var (head, tail, patch) = (Draw(half, 1, alphabet), Draw(half, 2, alphabet), Draw(8, 3, alphabet));
            var text = $"{head}<>{tail}";
            await s.Holding(text);
            await assertStored(text);
            await using var rows = await s.QueryRow("select body from files");
            var clob = Subject.Of(s, await rows.GetClob(s, 1));
            Expect.Text(text, await clob.ReadByStream());
            Assert.Equal(text.Length, await clob.GetLength());
            Assert.Equal(half + 1, await clob.Position("<>"));
            Expect.Items([">" + tail, head[..3]], await s.ReadArray((clob, half + 2, text.Length), (clob, 1, 3)));
            if (mode == LobFetchMode.Snapshot)
                continue;

            await clob.Insert(half + 2, patch);
            await s.WriteArray((clob, half + 1, "[" + patch + "]"));
            await s.Within(Scope.Transaction, async () =>
            {
                await clob.Cut(1, half);
                await clob.WriteByStream(half + 13, patch);
            });
            await clob.AssertReads($"[{patch}]{tail}  {patch}");
            await assertStored($"[{patch}]{tail}  {patch}");
        }
    }
}
