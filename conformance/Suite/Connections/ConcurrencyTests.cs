namespace LobDriver.Conformance;

/// <summary>Two connections at one value, and two callers at one connection.</summary>
public abstract class ConcurrencyTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly byte[] Before = Noise(VeryLarge, 1);
    private static readonly byte[] After = Noise(VeryLarge, 2);

    [Behaviour("concurrent.stream", Standard.LobDriver, "A stream never mixes two versions when another connection rewrites the value under it.")]
    public async Task StreamSeesOneVersion(Scenario s, Rewrite rewrite)
    {
        var other = await s.ConnectAnother();
        var blob = await s.BlobHolding(Before);
        await using var stream = await blob.GetBinaryStream(s);
        var head = await stream.Take(s, 1000);
        await Change(s, other, rewrite, After);
        await Expect.OneVersion(
            async () =>
            {
                var middle = await stream.Take(s, Large);
                await s.AssertIds(1);
                return [.. head, .. middle, .. await stream.ReadToEnd(s)];
            },
            Before);
    }

    [Behaviour("concurrent.seek", Standard.LobDriver, "A stream that seeks after another connection's rewrite still gives its own version, or throws.")]
    public async Task SeekKeepsTheVersion(Scenario s, Rewrite rewrite)
    {
        var other = await s.ConnectAnother();
        var blob = await s.BlobHolding(Before);
        await using var stream = await blob.GetBinaryStream(s);
        stream.Position = Before.Length - 1000;
        var tail = await stream.ReadToEnd(s);
        await Change(s, other, rewrite, After);
        await Expect.OneVersion(
            async () =>
            {
                stream.Position = 0;
                return [.. await stream.Take(s, Before.Length - 1000), .. tail];
            },
            Before);
    }

    [Behaviour("concurrent.prefetch", Standard.LobDriver, "Bytes that came with the row are never joined to those of a later version.")]
    public async Task PrefetchIsNotMixedIn(Scenario s, Rewrite rewrite)
    {
        var other = await s.ConnectAnother();
        byte[][] versions = [Noise(Medium, 1), Noise(Medium, 2)];
        await s.Insert(1, versions[0]);
        Func<Blob, Task<byte[]>>[] reads =
        [
            blob => blob.GetBytes(s, 1, Medium),
            async blob =>
            {
                await using var stream = await blob.GetBinaryStream(s);
                return [.. await stream.Take(s, 10), .. await stream.ReadToEnd(s)];
            },
        ];
        foreach (var (index, read) in reads.Index())
        {
            using var rows = await s.QueryRow("select body from files");
            var blob = await rows.RequireBlob(s, 1);
            await Change(s, other, rewrite, versions[1 - index]);
            await Expect.OneVersion(() => read(blob), versions);
        }
    }

    [Behaviour("concurrent.race", Standard.LobDriver, "Reads that race with another connection's rewrites each see one version.")]
    public async Task RacingReadsSeeOneVersion(Scenario s, Rewrite rewrite)
    {
        var other = await s.ConnectAnother();
        byte[][] versions = [Noise(Large, 1), Noise(Large - (rewrite == Rewrite.ByUpdate ? 1000 : 0), 2)];
        var blob = await s.BlobHolding(versions[0]);
        var writer = OnOwnThread(async () =>
        {
            for (var round = 1; round <= 7; round++)
                await Change(s, other, rewrite, versions[round % 2]);
        });
        try
        {
            do
            {
                await Expect.OneVersion(() => blob.GetBytes(s, 1, Large), versions);
                await Expect.OneVersion(() => blob.ReadByStream(s), versions);
            }
            while (!writer.IsCompleted);
        }
        finally
        {
            await writer;
        }

        await s.AssertHolds(blob, versions[1]);
    }

    [Behaviour("concurrent.between-calls", Standard.LobDriver, "In auto-commit each call sees what other connections have committed.")]
    public async Task NextCallSeesTheCommit(Scenario s, Rewrite rewrite)
    {
        var other = await s.ConnectAnother();
        var blob = await s.BlobHolding(Repetitive(300_000));
        for (var round = 1; round <= 3; round++)
        {
            await blob.GetBytes(s, 1, 1000);
            await blob.GetBytes(s, 1001, 1000);
            var value = Repetitive(300_000, round);
            await Change(s, other, rewrite, value);
            Expect.Bytes(value[2000..3000], await blob.GetBytes(s, 2001, 1000));
        }
    }

    [Behaviour("concurrent.lock", Standard.DbmsLob, "The first write locks the row until the transaction ends.")]
    public async Task FirstWriteLocks(Scenario s)
    {
        var other = await s.ConnectAnother();
        s.Fixture.ShortenLockWait(other);
        var blob = await s.BlobHolding(Ascii("a"));
        var rival = await s.Locate(1, on: other);
        await s.Within(Scope.Transaction, async () =>
        {
            await blob.Append(s, Ascii("b"));
            var error = await Expect.Error(LobErrorCode.Locked, () => rival.Append(s, Ascii("x")));
            Assert.True(error.IsTransient);
        });
        await rival.Append(s, Ascii("c"));
        await s.AssertHolds(blob, Ascii("abc"));
    }

    [Behaviour("concurrent.append", Standard.LobDriver, "Appends from two connections at once are all kept.")]
    public async Task NoAppendIsLost(Scenario s)
    {
        Blob[] blobs = [await s.BlobHolding([]), await s.Locate(1, on: await s.ConnectAnother())];
        await Task.WhenAll(blobs.Select((blob, index) => OnOwnThread(async () =>
        {
            for (var round = 0; round < 20; round++)
                await blob.Append(s, [(byte)(index + 1)]);
        })));
        var value = await blobs[0].GetBytes(s, 1, 100);
        Assert.Equal((40, 20, 20), (value.Length, value.Count(b => b == 1), value.Count(b => b == 2)));
    }

    [Behaviour("threads.overlap", Standard.LobDriver, "Of two calls that overlap on one connection, the second is refused and the first completes.")]
    public async Task OverlapIsRefused(Scenario s)
    {
        var other = await s.ConnectAnother();
        var blob = await s.BlobHolding(Ascii("a"));
        using var update = s.Db.PrepareStatement("update files set name = 'changed'");

        // Whichever call gets in first waits for this lock, so the two are sure to overlap.
        using var blocker = await other.Begin(s);
        await other.Execute(s, "update files set name = 'locked'");
        Task[] calls = [OnOwnThread(() => blob.Append(s, Ascii("b"))), OnOwnThread(() => update.ExecuteUpdate(s))];
        var refused = await Task.WhenAny(calls);
        await blocker.Rollback(s);
        await calls.Single(call => call != refused);

        await Expect.Invalid(() => refused);
        await s.AssertHolds(blob, Ascii(refused == calls[0] ? "a" : "ab"));
    }

    private static Task OnOwnThread(Func<Task> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap();

    private static async Task Change(Scenario s, LobConnection on, Rewrite rewrite, byte[] value)
    {
        if (rewrite == Rewrite.ByUpdate)
            await s.Replace(1, value, on);
        else
            await (await s.Locate(1, on: on)).SetBytes(s, 1, value);
    }
}
