using System.Diagnostics;
using LobDriver.TestServers;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.Faults;

/// <summary>Each kind of fault. A method injects it, checks the outcome, and gives the number of times that it struck.</summary>
internal static class Fault
{
    private const int MaxAttempts = 40;

    public static IEnumerable<(string Name, Func<Site, Task<int>> Inject)> For(Storage storage)
    {
        yield return ("killed writers", KillWriterAsync);
        yield return ("exhausted spill quotas", ExhaustSpillsAsync);
        yield return ("cancellations", CancelAtEachStepAsync);
        yield return ("races", RaceAsync);
        yield return storage.IsSqlite ? ("full databases", FillDatabaseAsync) : ("cut connections", CutConnectionAsync);
        if (!storage.IsSqlite)
            yield return ("server crashes", CrashServerAsync);
        if (storage.IsSpread)
            yield return ("stopped shards", StopShardAsync);
    }

    private static async Task<int> KillWriterAsync(Site site)
    {
        int number = site.Random.Next(1 << 30);
        using Process child = await Writer.StartAsync(site, number);
        Expect.That(await child.StandardOutput.ReadLineAsync() is not null, $"the writer failed on {site}");
        await Task.Delay(site.Random.Next(250));
        Expect.That(!child.HasExited, $"the writer failed on {site}");
        child.Kill();
        await child.WaitForExitAsync();
        for (int done = (await child.StandardOutput.ReadToEndAsync()).Count('\n') + 1; done > 0; done--)
            site.Committed = Change.Numbered(number++, site.Storage.IsText).Model(site.Committed);

        await site.CheckAsync("a kill", inDoubt: Change.Numbered(number, site.Storage.IsText));
        return 1;
    }

    private static async Task<int> CrashServerAsync(Site site)
    {
        Change change;
        Exception? failure;
        using (LobConnection db = site.Open())
        {
            Task crash = Task.Delay(site.Random.Next(150)).ContinueWith(_ => site.Cluster!.Stop(immediate: true), TaskScheduler.Default);
            Client client = ClientOf(site, db);
            while ((failure = await site.TryAsync(change = site.NextChange(), client)) is null)
                Expect.That(!crash.IsFaulted, "the server did not stop", crash.Exception);

            await crash;
        }

        site.Cluster!.Start();
        site.ClearPool();
        Expect.Error(failure, LobErrorCode.ConnectionLost, isTransient: true);
        await site.CheckAsync($"a crash during '{change.Name}'", inDoubt: change);
        return 1;
    }

    /// <summary>Stops a shard after some requests of a change, the last of which is its commit. The other shard may have committed by then.</summary>
    private static Task<int> StopShardAsync(Site site) => StrikeAsync(site, times: 3, LobErrorCode.ConnectionLost, async change =>
    {
        ThrowawayCluster shard = site.Shards[site.Random.Next(site.Shards.Count)];
        int requestsLeft = site.Random.Next(1, 16);
        using LobConnection db = site.Open();
        WatchRequests(site, db, StopInTime);
        Exception? failure = await site.TryAsync(change, ClientOf(site, db));
        WatchRequests(site, db, null);
        if (requestsLeft <= 0)
            shard.Start();
        return failure;

        void StopInTime()
        {
            if (Interlocked.Decrement(ref requestsLeft) == 0)
                shard.Stop(immediate: true);
        }
    });

    // Half of the cuts come after a number of bytes, and so in mid-transfer. The others count packets, and reach the small ones around a commit.
    private static Task<int> CutConnectionAsync(Site site) => StrikeAsync(site, times: 4, LobErrorCode.ConnectionLost, async change =>
    {
        using LobConnection db = site.Open();
        (int bytes, int packets) = site.Random.Next(2) == 0 ? (site.Random.Next(400_000), int.MaxValue) : (int.MaxValue, site.Random.Next(40));
        site.Proxy!.OnPacket = (size, _) => Interlocked.Add(ref bytes, -size) < 0 || Interlocked.Decrement(ref packets) < 0 ? size / 2 : null;
        Exception? failure = await site.TryAsync(change, ClientOf(site, db));
        site.Proxy.OnPacket = null;
        return failure;
    });

    private static Task<int> FillDatabaseAsync(Site site) => StrikeAsync(site, times: 3, LobErrorCode.DatabaseFull, async change =>
    {
        using LobConnection db = site.Open();
        Site.Scalar(db, "vacuum");
        Site.Scalar(db, $"pragma max_page_count = {(long)Site.Scalar(db, "pragma page_count")! + site.Random.Next(40)}");
        return await TryAndGoOnAsync(site, db, change, ClientOf(site, db));
    });

    private static Task<int> ExhaustSpillsAsync(Site site) => StrikeAsync(site, times: 2, LobErrorCode.SpillQuotaExceeded, async change =>
    {
        using LobConnection db = site.Open(spillQuota: site.Random.Next(300_000));
        return await TryAndGoOnAsync(site, db, change, ClientOf(site, db));
    });

    /// <summary>Repeats one change, cancelling it a step later each time, until it gets through. A step is a call, a read of its source, or a request to the database.</summary>
    private static async Task<int> CancelAtEachStepAsync(Site site)
    {
        Change change = site.NextChange();
        for (int cancelled = 0; ; cancelled++)
        {
            using var cancellation = new CancellationTokenSource();
            int steps = 0;
            Exception? failure;
            using (LobConnection db = site.Open())
            {
                WatchRequests(site, db, Step);
                failure = await TryAndGoOnAsync(site, db, change, new Client(db, site.Storage.IsText, isAsync: true, cancellation.Token) { OnStep = Step });
                WatchRequests(site, db, null);
            }

            Expect.That(failure is null or OperationCanceledException, $"cancelling '{change.Name}' on {site} gave another error", failure);
            await site.CheckAsync($"cancelling '{change.Name}' at step {cancelled}");
            if (failure is null)
                return cancelled;

            void Step()
            {
                if (Interlocked.Increment(ref steps) == cancelled + 1)
                    cancellation.Cancel();
            }
        }
    }

    /// <summary>A reader beside a writer gets only whole versions, or is told that the value changed.</summary>
    private static async Task<int> RaceAsync(Site site)
    {
        HashSet<(int Row, string Value)> versions = [.. site.Committed.Index()], seen = [];
        using (LobConnection writer = site.Open(), reader = site.Open())
        {
            Client reading = ClientOf(site, reader), writing = ClientOf(site, writer);
            Task writes = Task.Run(async () =>
            {
                for (int i = 0; i < Change.Kinds; i++)
                {
                    Exception? failure = await site.TryAsync(site.NextChange(), writing);
                    Expect.That(failure is null, $"a reader disturbed a writer on {site}", failure);
                    versions.UnionWith(site.Committed.Index());
                }
            });
            for (int row = 0; !writes.IsCompleted; row = (row + 1) % Change.Rows)
            {
                try
                {
                    seen.Add((row, await reading.Read(row)));
                }
                catch (LobDriverException changed)
                {
                    Expect.Error(changed, LobErrorCode.ValueChanged, isTransient: true);
                }
            }

            await writes;
        }

        Expect.That(seen.IsSubsetOf(versions), $"a reader saw a value that was never committed on {site}");
        await site.CheckAsync("a race");
        return 1;
    }

    /// <summary>Makes changes under a fault until it has struck often enough.</summary>
    private static async Task<int> StrikeAsync(Site site, int times, LobErrorCode code, Func<Change, Task<Exception?>> attempt)
    {
        bool isLost = code == LobErrorCode.ConnectionLost;
        for (int struck = 0, attempts = 0; struck < times; attempts++)
        {
            Expect.That(attempts < MaxAttempts * times, $"{code} could not be provoked on {site}");
            Change change = site.NextChange();
            if (await attempt(change) is not { } failure)
                continue;

            Expect.Error(failure, code, isTransient: isLost);
            await site.CheckAsync($"{code} during '{change.Name}'", inDoubt: isLost ? change : null);
            struck++;
        }

        return times;
    }

    /// <summary>After a fault that leaves it open, the connection must still work, see only what is committed, and hold no file.</summary>
    private static async Task<Exception?> TryAndGoOnAsync(Site site, LobConnection db, Change change, Client client)
    {
        Exception? failure = await site.TryAsync(change, client);
        site.CheckSpills($"{site}, after '{change.Name}' with {failure?.Message}");
        for (int row = 0; row < Change.Rows; row++)
            Expect.That(await new Client(db, site.Storage.IsText, isAsync: false).Read(row) == site.Committed[row], $"the same connection sees wrong values on {site}, after '{change.Name}'", failure);

        return failure;
    }

    private static Client ClientOf(Site site, LobConnection db) => new(db, site.Storage.IsText, isAsync: site.Random.Next(2) == 0);

    // A request is a statement on SQLite, and on PostgreSQL the first packet after an answer.
    private static void WatchRequests(Site site, LobConnection db, Action? onRequest)
    {
        bool isAnswered = true;
        if (site.Proxy is null)
            raw.sqlite3_trace(db.Unwrap<SqliteConnection>().Handle, onRequest is null ? null : (object _, string sql) => Notify(!sql.StartsWith("--", StringComparison.Ordinal)), null);
        else
            site.Proxy.OnPacket = onRequest is null ? null : (_, toServer) => Notify(Interlocked.Exchange(ref isAnswered, !toServer) && toServer);

        int? Notify(bool isRequest)
        {
            if (isRequest)
                onRequest();

            return null;
        }
    }
}
