using Microsoft.Data.Sqlite;

namespace LobDriver.Conformance.Runners;

/// <summary>Each attached file has locks of its own.</summary>
public sealed class SqliteAttachedTests : ConformanceTests<SqliteFixture>
{
    private static readonly byte[] Value = Noise(VeryLarge);

    public enum FileLock
    {
        Shared,
        Reserved,
        Exclusive,
    }

    [Behaviour("sqlite.attached.locked", Standard.LobDriver, "A lock on an attached file keeps no call on the main one waiting.")]
    public async Task MainIsNotKeptWaiting(Scenario s, FileLock held)
    {
        s.CreateTable(TableShape.OtherSchema);
        s.Fixture.ShortenLockWait(s.Db);
        using var holder = await OpenAttachedFile(s);
        holder.RunPlain(held switch
        {
            FileLock.Shared => "begin; select count(*) from files",
            FileLock.Reserved => "begin immediate",
            _ => "begin exclusive",
        });

        var blob = await s.BlobHolding(Value);
        await blob.SetBytes(s, 1, [7]);
        await blob.Append(s, [8]);
        using (var rows = await s.EditRow("select name, body from files"))
            await rows.Rename(s, "renamed");
        using (var batch = s.Db.PrepareStatement("update files set name = name || ?"))
        {
            await batch.AddBatch(s, "!");
            await batch.ExecuteBatch(s);
        }

        await s.AssertHolds(blob, [7, .. Value[1..], 8]);
        await s.AssertNames("renamed!");
    }

    [Behaviour("sqlite.attached.untouched", Standard.LobDriver, "A transaction's LOB calls on the main file leave an attached one free for others.")]
    public async Task AttachedFileStaysFree(Scenario s)
    {
        s.CreateTable(TableShape.OtherSchema);
        using var other = await OpenAttachedFile(s);
        await s.Execute("begin");
        await s.AssertHolds(await s.BlobHolding(Value), Value);
        Assert.Equal(1, await other.Execute(s, "insert into files (id, name) values (1, 'a')"));
        await s.Execute("commit");
    }

    [Behaviour("sqlite.attached.waits", Standard.LobDriver, "A write to an attached file waits for its writer, and then succeeds.")]
    public async Task WritesWaitTheirTurn(Scenario s)
    {
        var table = s.CreateTable(TableShape.OtherSchema);
        await s.Insert(1, Value, table);
        var blob = await s.Locate(1, table);
        using var rows = await s.EditRow($"select name from {table.Name} where id = 1");
        using var other = await OpenAttachedFile(s);
        Func<Task>[] writes = [() => rows.Rename(s, "renamed"), () => blob.Append(s, [1]), () => s.Insert(2, Value, table)];
        foreach (var write in writes)
        {
            other.RunPlain("begin immediate; insert into files (id, name) select max(id) + 10, 'other' from files");
            var commit = Task.Run(async () =>
            {
                await Task.Delay(100);
                other.RunPlain("commit");
            });
            await write();
            await commit;
        }

        await s.AssertStored(1, [.. Value, 1], table);
        await s.AssertStored(2, Value, table);
    }

    [Behaviour("sqlite.attached.schema", Standard.LobDriver, "A query follows another connection's change to an attached table, and a new table that hides it.", On = Target.Provider)]
    public async Task SchemaChangesAreSeen(Scenario s)
    {
        s.CreateTable(TableShape.OtherSchema);
        using var other = await OpenAttachedFile(s);
        s.Db.RunPlain($"create table {s.Fixture.OtherSchema}.far (id integer primary key, body blob); insert into far values (1, x'61')");
        await s.AssertLines("select * from far", "1|a");
        other.RunPlain("alter table far add note default 'n'");
        await s.AssertLines("select * from far", "1|a|n");
        (await s.ConnectAnother()).RunPlain("create table far (body blob, id text primary key); insert into far values (x'62', 'near')");
        await s.AssertLines("select * from far", "b|near");
    }

    private static async Task<LobConnection> OpenAttachedFile(Scenario s)
    {
        var file = (string)(await s.Db.PlainScalar(s, $"select file from pragma_database_list where name = '{s.Fixture.OtherSchema}'"))!;
        var settings = new SqliteConnectionStringBuilder(s.Db.ConnectionString) { DataSource = file, DefaultTimeout = 5 };
        var db = new SqliteConnection(settings.ConnectionString).WithLobs();
        await db.Open(s);
        return db;
    }
}
