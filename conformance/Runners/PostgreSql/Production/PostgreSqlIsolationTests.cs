namespace LobDriver.Conformance.Runners;

/// <summary>The driver's own transactions under default_transaction_isolation.</summary>
public sealed class PostgreSqlIsolationTests : ConformanceTests<PostgreSqlDirectFixture>
{
    private const string Serializable = "set default_transaction_isolation = serializable";

    [Behaviour("postgresql.default-isolation", Standard.LobDriver, "In auto-commit, streams, batches, cursors and locators write at the session's default isolation.")]
    public async Task AutoCommitHasTheDefaultIsolation(Scenario s)
    {
        s.Db.RunPlain("""
            create table levels (level text);
            create function note() returns trigger language plpgsql as $$begin insert into levels values (current_setting('transaction_isolation')); return null; end$$;
            create trigger note after insert or update on files for each statement execute function note()
            """);
        foreach (var level in new[] { "serializable", "repeatable read", "read committed" })
        {
            s.Db.RunPlain($"delete from files; delete from levels; set default_transaction_isolation = '{level}'");
            await s.Insert(1, Noise(Large));
            using var insert = s.Db.PrepareStatement("insert into files (id, name) values (?, 'a')");
            await insert.AddBatch(s, 2);
            await insert.ExecuteBatch(s);
            await (await s.Locate(1)).SetBytes(s, 1, Noise(Small));
            using var row = await s.EditRow("select name from files where id = 2");
            await row.Rename(s, "b");

            Assert.Equal([level], await s.QueryText("select distinct level from levels"));
        }
    }

    [Behaviour("postgresql.default-isolation.race", Standard.LobDriver, "Under a serializable default, two streams cannot both take a name that neither saw.", Given = Premise.NoChunks)]
    public async Task OnlyOneOfTwoRacingInsertsSucceeds(Scenario s)
    {
        // Each insert waits at the gate after it has found the name free.
        const string Insert = "insert into files select ?, 'taken', ? where not exists (select from files where name = 'taken') and pg_advisory_xact_lock_shared(1)::text = ''";
        s.Db.RunPlain("select pg_advisory_lock(1)");
        LobConnection[] writers = [await s.ConnectAnother(), await s.ConnectAnother()];
        Array.ForEach(writers, writer => writer.RunPlain(Serializable));
        Task<long>[] inserts = [.. writers.Select((writer, id) => Task.Run(() => writer.Execute(s, Insert, id, Noise(Medium))))];
        const string Waiting = "select count(*) from pg_stat_activity where datname = current_database() and wait_event = 'advisory'";
        while (!Array.Exists(inserts, insert => insert.IsCompleted) && await s.Db.PlainScalar(s, Waiting) is not 2L)
            await Task.Delay(10, s.Token);
        s.Db.RunPlain("select pg_advisory_unlock(1)");

        await Expect.Error(LobErrorCode.Conflict, () => Task.WhenAll(inserts));
        Assert.Equal(1L, await s.Db.PlainScalar(s, "select count(*) from files"));
    }

    [Behaviour("postgresql.default-isolation.upkeep", Standard.LobDriver, "Converting a column and vacuuming work under a serializable default.", Given = Premise.Chunks)]
    public async Task UpkeepSeesEveryCommit(Scenario s)
    {
        await s.Insert(1, Noise(Large));
        s.Db.RunPlain(Serializable);
        Assert.Equal(0, await s.Vacuum());
        await s.ToInline();
        Assert.Equal(Noise(Large), await s.Db.PlainScalar(s, "select body from files"));
    }

    [Behaviour("postgresql.array-snapshot", Standard.LobDriver, "An array write mixes no versions of a large object in a repeatable read begun by SQL.", Given = Premise.NativeValues)]
    public async Task ArrayWriteSeesAConflict(Scenario s)
    {
        await s.Insert(1, Ascii("abcd"));
        var other = await s.ConnectAnother();
        s.Db.RunPlain("begin isolation level repeatable read");
        BlobWrite[] writes = [new(await s.Locate(1), 1, Ascii("X"))];
        other.RunPlain("select lo_put(body, 3, 'Y') from files");

        await Expect.Error(LobErrorCode.Conflict, () => s.Get(() => LobArray.Write(writes), () => LobArray.WriteAsync(writes, s.Token)));
        s.Db.RunPlain("rollback");
        await s.AssertStored(1, Ascii("abcY"));
    }
}
