namespace LobDriver.Conformance;

/// <summary>The statements and tables that a stream can be bound into.</summary>
public abstract class BindingSqlTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly byte[] Old = Noise(Medium);
    private static readonly byte[] New = Noise(Large, 1);

    [Behaviour("bind.sql.forms", Standard.LobDriver, "The same SQL binds a stream whatever the storage, wherever the parameter stands.")]
    public async Task EveryStatementFormBinds(Scenario s)
    {
        await s.Insert(9, Old);
        (long Id, string Sql, object[] Values)[] statements =
        [
            (1, "insert into files values (?, ?, ?)", [1, "a", New]),
            (2, "INSERT INTO files(body,name,id)/* ? */VALUES(?,'a,(',1+?);", [New, 1]),
            (3, "insert into files (id, name, body) select 3, name, ? from files where id = ?", [New, 9]),
            (1, "update files set name = ?, body = ? where id = ?", ["b", New[1..], 1]),
            (4, "update files set body = ?, id = 4 where id = 2", [New[2..]]),
            (3, "update files set body = (?) where id in (select id from files where id = ?)", [New[3..], 3]),
        ];
        foreach (var (id, sql, values) in statements)
        {
            Assert.Equal(1, await s.Execute(sql, values));
            await s.AssertStored(id, values.OfType<byte[]>().Single());
        }

        await s.AssertStored(9, Old);
    }

    [Behaviour("bind.sql.tables", Standard.LobDriver, "A stream is inserted and updated in every kind of table, and reaches only its row.")]
    public async Task EveryTableBinds(Scenario s, TableShape shape)
    {
        var table = s.CreateTable(shape);
        await s.Insert(1, Old, table);
        await s.Insert(200, New, table);
        await s.AssertStored(1, Old, table);
        Assert.Equal(1, await s.Execute($"update {table.Name} set {table.Body} = ? where id = 1", new SourceStream(New[1..])));
        await s.AssertStored(1, New[1..], table);
        await s.AssertStored(200, New, table);
    }

    [Behaviour("bind.sql.many-rows", Standard.LobDriver, "A statement that changes several rows gives each its own copy.")]
    public async Task EachRowGetsACopy(Scenario s, Scope scope)
    {
        for (var id = 1; id <= 3; id++)
            await s.Insert(id, Old);
        await s.Within(scope, async () =>
        {
            Assert.Equal(2, await s.Execute("update files set body = ? where id < 3", new SourceStream(New)));
            Assert.Equal(2, await s.Execute("insert into files (id, name, body) select id + 10, name, ? from files where id < 3", Old[1..]));
            await (await s.Locate(1)).Truncate(s, 5);
            await (await s.Locate(12)).Truncate(s, 6);
        });
        await s.AssertStored(1, New[..5]);
        await s.AssertStored(2, New);
        await s.AssertStored(3, Old);
        await s.AssertStored(11, Old[1..]);
        await s.AssertStored(12, Old[1..7]);
    }

    [Behaviour("bind.sql.no-row", Standard.LobDriver, "A statement that matches no row stores the stream nowhere.")]
    public async Task NoRowNoChange(Scenario s)
    {
        await s.Insert(1, Old);
        Assert.Equal(0, await s.Execute("update files set body = ? where id = 2", New));
        await s.AssertStored(1, Old);
    }

    [Behaviour("bind.sql.two-columns", Standard.Jdbc, "One statement binds several streams, and each column's locator keeps to its column.")]
    public async Task ColumnsStayApart(Scenario s, Scope scope)
    {
        s.Require(Capability.Locators);
        s.Db.RunPlain($"alter table files add preview {s.Storage.ColumnType}");
        await s.Within(scope, async () =>
        {
            await s.Execute("insert into files (id, name, preview, body) values (1, 'a', ?, ?)", new SourceStream(New), new SourceStream(New[1..]));
            using var rows = await s.QueryRow("select body, preview from files");
            var (body, preview) = (await rows.RequireBlob(s, 1), await rows.RequireBlob(s, 2));
            await body.Append(s, [1]);
            await preview.Append(s, [2]);
            await body.Append(s, [3]);
        });
        await s.AssertStored(1, [.. New[1..], 1, 3]);
        await s.AssertStored(1, [.. New, 2], Table.Files with { Body = "preview" });
    }

    [Behaviour("bind.sql.upsert", Standard.LobDriver, "An upsert stores the stream in the row that it inserts or updates, and nowhere if it does nothing.", Given = Premise.Upserts)]
    public async Task UpsertBinds(Scenario s)
    {
        const string Insert = "insert into files (id, name, body) values (?, 'a', ?) ";
        var (replace, ignore) = s.Dialect.OnConflict!.Value;
        await s.Insert(1, Old);
        Assert.Equal(1, await s.Execute(Insert + replace, 2, New));
        Assert.Equal(1, await s.Execute(Insert + replace, 1, New[1..]));
        Assert.Equal(0, await s.Execute(Insert + ignore, 2, Noise(Large, 2)));
        await s.AssertStored(1, New[1..]);
        await s.AssertStored(2, New);
    }
}
