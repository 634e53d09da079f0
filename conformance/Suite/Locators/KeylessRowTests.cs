namespace LobDriver.Conformance;

/// <summary>Rows that are known only by a physical id, which the database may reuse.</summary>
public abstract class KeylessRowTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly byte[] Mine = Noise(Medium, 1);
    private static readonly byte[] Theirs = Noise(Medium, 2);

    [Behaviour("keyless.twins", Standard.LobDriver, "Of two identical keyless rows, a write changes one.", Given = Premise.KeylessTables)]
    public async Task OneTwinChanges(Scenario s)
    {
        var (table, blob) = await KeylessRow(s, twins: true);
        await blob.Truncate(s, 1);
        using var rows = await s.Query($"select body from {table.Name}");
        List<long> lengths = [];
        while (await rows.Next(s))
            lengths.Add(await (await rows.RequireBlob(s, 1)).GetLength(s));
        Assert.Equal([1, Medium], lengths.Order());
    }

    [Behaviour("keyless.own-writes", Standard.LobDriver, "Writes through locators, commits and work on other rows keep a keyless row's locators alive.", Given = Premise.KeylessTables)]
    public async Task LocatorWritesKeepTheRow(Scenario s, Scope scope)
    {
        var (table, blob) = await KeylessRow(s);
        var twin = await s.Locate(1, table);
        await s.Within(scope, async () =>
        {
            await blob.Append(s, [1]);
            await s.Insert(2, Theirs, table);
            await twin.Append(s, [2]);
            await s.Execute($"delete from {table.Name} where id = 2");
            await blob.Append(s, [3]);
        });
        await s.AssertReads(twin, [.. Mine, 1, 2, 3]);
        await s.AssertStored(1, [.. Mine, 1, 2, 3], table);
    }

    [Behaviour("keyless.write-undone", Standard.LobDriver, "A keyless row's locator outlives the rollback of its own write.", Given = Premise.KeylessTables)]
    public async Task RollbackKeepsTheRow(Scenario s)
    {
        var (table, blob) = await KeylessRow(s);
        using var transaction = await s.Begin();
        await blob.Append(s, [1]);
        await s.AssertStored(1, [.. Mine, 1], table);
        await transaction.Rollback(s);
        await s.AssertReads(blob, Mine);
    }

    [Behaviour("keyless.updated", Standard.LobDriver, "A keyless row's locator refuses once SQL has updated the row.", Given = Premise.KeylessTables)]
    public async Task UpdateEndsTheLocator(Scenario s)
    {
        var (table, blob) = await KeylessRow(s);
        s.Db.RunPlain($"update {table.Name} set id = 2");
        await Expect.Unreachable(s, blob, LobErrorCode.RowGone);
        await s.AssertStored(2, Mine, table);
    }

    [Behaviour("keyless.reused-elsewhere", Standard.LobDriver, "A locator refuses when another connection has put a new row in its row's place.", Given = Premise.KeylessTables)]
    public async Task ReuseByAnotherConnection(Scenario s)
    {
        var (table, blob) = await KeylessRow(s);
        var other = await s.ConnectAnother();
        await other.Execute(s, $"delete from {table.Name}");
        await other.Execute(s, $"insert into {table.Name} (id, name, body) values (2, 'a', ?)", Theirs);
        await AssertRefuses(s, table, blob);
    }

    [Behaviour("keyless.reused-after-rollback", Standard.LobDriver, "A locator refuses when its row was rolled back and a new one took its place.", Given = Premise.KeylessTables)]
    public async Task ReuseAfterRollback(Scenario s)
    {
        var table = s.CreateTable(TableShape.NoKey);
        using var transaction = await s.Begin();
        await transaction.Save(s, "mark");
        await s.Insert(1, Mine, table);
        var blob = await s.Locate(1, table);
        await transaction.Rollback(s, "mark");
        await s.Insert(2, Theirs, table);
        await AssertRefuses(s, table, blob);
    }

    [Behaviour("keyless.delete-undone", Standard.LobDriver, "A locator of a rolled-back row refuses when the deleted row whose place it took returns.", Given = Premise.KeylessTables)]
    public async Task ReuseUndoneByRollback(Scenario s)
    {
        var table = s.CreateTable(TableShape.NoKey);
        await s.Insert(2, Theirs, table);
        using var transaction = await s.Begin();
        await s.Execute($"delete from {table.Name} where id = 2");
        await s.Insert(1, Mine, table);
        var blob = await s.Locate(1, table);
        await transaction.Rollback(s);
        await AssertRefuses(s, table, blob);
    }

    [Behaviour("keyless.table-recreated", Standard.LobDriver, "A locator refuses when its table has been dropped and created again.", Given = Premise.KeylessTables)]
    public async Task ReuseInANewTable(Scenario s)
    {
        var (table, blob) = await KeylessRow(s);
        s.LeavesChunks = true;
        s.Db.RunPlain($"drop table {table.Name}");
        await s.Insert(2, Theirs, s.CreateTable(TableShape.NoKey));
        await AssertRefuses(s, table, blob);
    }

    [Behaviour("keyless.reused-before-getter", Standard.LobDriver, "A locator refuses when its row was replaced between the fetch and the getter.", Given = Premise.KeylessTables)]
    public async Task ReuseBeforeTheGetter(Scenario s)
    {
        var (table, _) = await KeylessRow(s);
        using var rows = await s.QueryRow($"select body from {table.Name}");
        await s.Execute($"delete from {table.Name} where id = 1");
        await s.Insert(2, Theirs, table);
        await AssertRefuses(s, table, await rows.RequireBlob(s, 1));
    }

    private static async Task<(Table Table, Blob Blob)> KeylessRow(Scenario s, bool twins = false)
    {
        var table = s.CreateTable(TableShape.NoKey);
        await s.Insert(1, Mine, table);
        if (twins)
            await s.Insert(1, Mine, table);
        return (table, await s.Locate(1, table));
    }

    private static async Task AssertRefuses(Scenario s, Table table, Blob blob)
    {
        await Expect.Unreachable(s, blob, LobErrorCode.RowGone);
        await s.AssertStored(2, Theirs, table);
    }
}
