namespace LobDriver.Conformance;

/// <summary>What comes with the row, and how long it is trusted.</summary>
public abstract class FetchTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly int[] Lengths = [0, 1, 63, 64, 65, 1000, 1001, 8192, 8193, Medium];

    [Behaviour("fetch.options", Standard.LobDriver, "The first read gives the same bytes whatever the prefetch size and fetch mode.")]
    public async Task OptionsDoNotChangeValues(Scenario s)
    {
        foreach (var length in Lengths)
            await s.Insert(length, Noise(length, length));
        await s.Insert(Medium + 1, null);

        LobOptions[] settings = [new(), new() { PrefetchSize = 0 }, new() { PrefetchSize = 10 }, new() { PrefetchSize = 1000 }, new() { FetchMode = LobFetchMode.Lazy }, new() { FetchMode = LobFetchMode.Snapshot }];
        foreach (var options in settings)
        {
            await s.Reconnect(options);
            foreach (var (position, count) in new[] { (1, 64), (200, 57), (200, 58), (1, Medium) })
            {
                using var rows = await s.Query("select name, body from files order by id");
                foreach (var length in Lengths)
                {
                    Assert.True(await rows.Next(s));
                    var blob = await rows.RequireBlob(s, 2);
                    Assert.Equal(length, await blob.GetLength(s));
                    Expect.Bytes(Slice(Noise(length, length), position, count), await blob.GetBytes(s, position, count));
                    Assert.Equal($"row {length}", await rows.GetString(s, 1));
                }

                Assert.True(await rows.Next(s));
                Assert.Null(await rows.GetBlob(s, 2));
            }
        }
    }

    [Behaviour("fetch.snapshot-mode", Standard.LobDriver, "In the Snapshot fetch mode every LOB is read-only.")]
    public async Task SnapshotModeIsReadOnly(Scenario s)
    {
        await s.Reconnect(new LobOptions { FetchMode = LobFetchMode.Snapshot });
        await s.Insert(1, Noise(Medium));
        using var rows = await s.QueryRow("select body from files");
        var blob = await rows.RequireBlob(s, 1);
        Assert.False(blob.CanWrite);
        await Expect.Invalid(() => blob.Append(s, [1]));
        await s.AssertHolds(blob, Noise(Medium));
    }

    [Behaviour("fetch.first-answers", Standard.LobDriver, "What came with the row answers the first length call and the first read; later calls ask the database.", Given = Premise.InlineValues)]
    public async Task RowAnswersOnce(Scenario s)
    {
        s.Require(Capability.Locators);
        var other = await s.ConnectAnother();
        foreach (var length in new[] { Small, Medium })
        {
            await s.Insert(length, Noise(length));
            var rows = await s.QueryRow("select body from files where id = ?", length);
            var blob = await rows.RequireBlob(s, 1);
            await s.Replace(length, Ascii("new"), other);
            Assert.Equal(length, await blob.GetLength(s));
            Expect.Bytes(Noise(64), await blob.GetBytes(s, 1, 64));

            await rows.Dispose(s);
            await s.AssertReads(blob, Ascii("new"));
        }
    }

    [Behaviour("fetch.separate", Standard.LobDriver, "Of a value stored apart from its row only the pointer comes with the row, so every call asks the database.", Given = Premise.SeparateValues)]
    public async Task PointerOnlyComesWithTheRow(Scenario s)
    {
        await s.Insert(1, Noise(Small));

        // A cursor that has fetched all its rows holds no snapshot.
        using var statement = s.Db.CreateStatement(ResultSetType.ScrollInsensitive);
        var rows = statement.ExecuteQuery("select body from files");
        Assert.True(rows.Last());
        var blob = await rows.RequireBlob(s, 1);
        await s.Replace(1, Ascii("new"), await s.ConnectAnother());
        await s.AssertReads(blob, Ascii("new"));
    }

    [Behaviour("fetch.stale", Standard.LobDriver, "What came with a row is not used once something else has run on the connection.")]
    public async Task OwnChangesOutdateTheRow(Scenario s, Rewrite rewrite, Scope scope)
    {
        await s.Insert(1, Ascii("old"));
        await s.Insert(2, Ascii("old"));
        Blob[] writers = [await s.Locate(1), await s.Locate(2)];
        await s.Within(scope, async () =>
        {
            using var rows = await s.QueryRow("select body from files order by id");
            var current = await rows.RequireBlob(s, 1);
            foreach (var (index, writer) in writers.Index())
                await (rewrite == Rewrite.ByUpdate ? s.Replace(index + 1, Ascii("newer")) : writer.SetBytes(s, 1, Ascii("newer")));

            await s.AssertReads(current, Ascii("newer"));
            Assert.True(await rows.Next(s));
            await s.AssertReads(await rows.RequireBlob(s, 1), Ascii("newer"));
        });
    }
}
