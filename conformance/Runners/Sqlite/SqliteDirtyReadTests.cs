using Microsoft.Data.Sqlite;

namespace LobDriver.Conformance.Runners;

/// <summary>In a shared cache with read_uncommitted, no lock keeps another connection from changing a value that is being read.</summary>
public sealed class SqliteDirtyReadTests : ConformanceTests<SqliteDirtyReadTests.Fixture>
{
    private static readonly byte[] Old = Noise(Huge, 1);
    private static readonly byte[] New = Noise(Huge, 2);

    public enum Change
    {
        InPlace,
        Update,
        Rollback,
    }

    [Behaviour("sqlite.dirty.stream", Standard.LobDriver, "With read_uncommitted, a stream gives one version of a value, or throws.")]
    public async Task AStreamSeesOneVersion(Scenario s, Change change)
    {
        var blob = await s.BlobHolding(Old);
        s.Db.RunPlain("pragma read_uncommitted = 1");
        var writer = await s.ConnectAnother();
        await using var transaction = await writer.Begin(s);
        if (change == Change.Rollback)
            await Overwrite(s, writer, New);

        await using var stream = await blob.GetBinaryStream(s);
        var head = await stream.Take(s, Small);
        await (change switch
        {
            Change.InPlace => Overwrite(s, writer, New),
            Change.Update => s.Replace(1, New, writer),
            _ => transaction.Rollback(s),
        });
        await Expect.OneVersion(async () => [.. head, .. await stream.ReadToEnd(s)], Old, New);
    }

    [Behaviour("sqlite.dirty.calls", Standard.LobDriver, "With read_uncommitted, each call sees the value as it is now.")]
    public async Task CallsSeeUncommittedChanges(Scenario s)
    {
        await s.Insert(1, Old);
        s.Db.RunPlain("pragma read_uncommitted = 1");
        var writer = await s.ConnectAnother();
        using var rows = await s.QueryRow("select body from files, (select 1 union select 2)");
        var blob = await rows.RequireBlob(s, 1);
        await using var transaction = await writer.Begin(s);
        foreach (var value in new[] { Old, New[..VeryLarge], Old, New })
        {
            await s.Replace(1, value, writer);
            foreach (var offset in new[] { MiB, Large, 2 * Large, MiB })
                Expect.Bytes(value[offset..(offset + Small)], await blob.GetBytes(s, offset + 1, Small));
        }
    }

    [Behaviour("sqlite.dirty.text", Standard.LobDriver, "With read_uncommitted, a Clob finds its characters where they are now, and can be written.", On = Target.TextColumns)]
    public async Task TextPositionsFollowUncommittedChanges(Scenario s)
    {
        var (narrow, wide) = (new string('a', Large), new string('é', Large));
        var clob = await s.Holding(narrow + wide);
        s.Db.RunPlain("pragma read_uncommitted = 1");
        await clob.AssertReads(narrow + wide);
        var writer = await s.ConnectAnother();
        await using var transaction = await writer.Begin(s);
        await writer.Execute(s, "update files set body = ?", wide + narrow);
        Assert.Equal("éa", await s.Get(() => clob.Clob.GetSubString(Large, 2), () => clob.Clob.GetSubStringAsync(Large, 2, s.Token)));
        await transaction.Commit(s);
        await clob.Append("!");
        await s.AssertHolds(clob, $"{wide}{narrow}!");
    }

    [Behaviour("sqlite.dirty.keyless", Standard.LobDriver, "With read_uncommitted, a keyless row's LOB never shows the row that took its place.", Given = Premise.KeylessTables)]
    public async Task KeylessRowsAreSnapshots(Scenario s)
    {
        var table = s.CreateTable(TableShape.NoKey);
        await s.Insert(1, Old, table);
        s.Db.RunPlain("pragma read_uncommitted = 1");
        var blob = await s.Locate(1, table);
        var writer = await s.ConnectAnother();
        await using var transaction = await writer.Begin(s);
        await writer.Execute(s, $"insert into {table.Name} select 3, name, body from {table.Name}; delete from {table.Name} where id = 1");
        await writer.Execute(s, $"insert into {table.Name} (rowid, id, name, body) values (1, 2, 'b', ?)", New);
        await s.AssertReads(blob, Old);
        Assert.False(blob.CanWrite);
    }

    [Behaviour("sqlite.dirty.private", Standard.LobDriver, "Without a shared cache, read_uncommitted leaves a keyless row's LOB writable.", On = Target.Provider)]
    public async Task APrivateCacheIsNotAffected(Scenario s)
    {
        await using var db = new SqliteConnection("Data Source=:memory:").WithLobs();
        await db.Open(s);
        db.RunPlain("pragma read_uncommitted = 1; create table files (id, body blob); insert into files values (1, x'01')");
        await (await s.Locate(1, on: db)).Append(s, [2]);
        Assert.Equal("0102", await db.PlainScalar(s, "select hex(body) from files"));
    }

    private static async Task Overwrite(Scenario s, LobConnection writer, byte[] value)
    {
        await (await s.Locate(1, on: writer)).SetBytes(s, 1, value);
        await s.AssertStored(1, value, on: writer);
    }

    public sealed class Fixture : SqliteFixture
    {
        protected override SqliteCacheMode Cache => SqliteCacheMode.Shared;
    }
}
