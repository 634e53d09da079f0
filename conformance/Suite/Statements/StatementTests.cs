namespace LobDriver.Conformance;

/// <summary>Running SQL, and moving through its rows.</summary>
public abstract class StatementTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("statement.update-count", Standard.Jdbc, "ExecuteUpdate gives the number of rows changed, and 0 for a definition.", On = Target.Provider)]
    public async Task UpdateCountsRows(Scenario s)
    {
        using var statement = s.Db.CreateStatement();
        Assert.Equal(1, await statement.ExecuteUpdate(s, "insert into files (id, name) values (1, 'a')"));
        Assert.Equal(1, await statement.ExecuteUpdate(s, "insert into files (id, name) values (2, 'b')"));
        Assert.Equal(2, await statement.ExecuteUpdate(s, "update files set name = 'c'"));
        Assert.Equal(0, await statement.ExecuteUpdate(s, $"create table more (id {s.Dialect.Int64Type})"));
        Assert.Equal(0, await statement.ExecuteUpdate(s, "delete from files where id = 3"));
        Assert.Equal(2, await statement.ExecuteUpdate(s, "delete from files"));
    }

    [Behaviour("cursor.next", Standard.Jdbc, "Next visits each row in order and then stays false; Row counts from 1 and is 0 off the rows.", On = Target.Provider)]
    public async Task NextVisitsEachRow(Scenario s)
    {
        await InsertRows(s, 3);
        using var rows = await s.Query("select id from files order by id desc");
        Assert.Equal(0, rows.Row);
        for (var row = 1; row <= 3; row++)
        {
            Assert.True(await rows.Next(s));
            Assert.Equal(row, rows.Row);
            Assert.Equal(4 - row, rows.GetInt32(1));
        }

        Assert.False(await rows.Next(s));
        Assert.False(await rows.Next(s));
        Assert.Equal(0, rows.Row);
    }

    [Behaviour("cursor.empty", Standard.Jdbc, "A result without rows still describes its columns.")]
    public async Task EmptyResultHasColumns(Scenario s)
    {
        using var rows = await s.Query("select * from files");
        Assert.Equal(["id", "name", "body"], rows.Labels(), StringComparer.OrdinalIgnoreCase);
        Assert.False(await rows.Next(s));
    }

    [Behaviour("statement.one-result", Standard.Jdbc, "Executing a statement again, or disposing it, closes its result set.", On = Target.Provider)]
    public async Task StatementOwnsItsResultSet(Scenario s)
    {
        await InsertRows(s, 2);
        var statement = s.Db.CreateStatement();
        var first = await statement.ExecuteQuery(s, "select id from files");
        var second = await statement.ExecuteQuery(s, "select id from files");
        await Expect.Disposed(() => first.Next(s));
        Assert.True(await second.Next(s));

        await statement.Dispose(s);
        await Expect.Disposed(() => second.Next(s));
        await Expect.Disposed(() => statement.ExecuteQuery(s, "select id from files"));
    }

    [Behaviour("cursor.several", Standard.Jdbc, "Several result sets advance side by side, with other statements in between.")]
    public async Task ResultSetsInterleave(Scenario s, Scope scope)
    {
        await s.Reconnect(new LobOptions { SpillThreshold = KiB });
        var log = s.CreateTable(TableShape.IntegerKey);
        await InsertRows(s, 30);
        await s.Within(scope, async () =>
        {
            using var up = await s.Query("select id, name, body from files order by id");
            using var down = await s.Query("select id, name, body from files order by id desc");
            for (var id = 1; id <= 30; id++)
            {
                await AssertNextRow(s, up, id);
                await s.Insert(id, null, log);
                await AssertNextRow(s, down, 31 - id);
            }

            Assert.False(await up.Next(s));
            Assert.False(await down.Next(s));
        });
    }

    [Behaviour("cursor.current-row-kept", Standard.LobDriver, "The current row stays readable after another statement has used the connection.")]
    public async Task CurrentRowSurvivesAnotherStatement(Scenario s)
    {
        await InsertRows(s, 3);
        using var rows = await s.QueryRow("select id, name, body from files order by id");
        Assert.Equal(1, rows.GetInt64(1));
        await s.AssertIds(1, 2, 3);
        Assert.Equal("row 1", await rows.GetString(s, 2));
        Assert.Equal(1, rows.GetInt64(1));
        Expect.Bytes(Body(1), await rows.GetBytes(s, 3));
        await AssertNextRow(s, rows, 2);
    }

    [Behaviour("cursor.close-early", Standard.Jdbc, "Closing a result set before its end leaves the connection and its transaction usable.", On = Target.Provider)]
    public async Task ClosingEarlyFreesTheConnection(Scenario s, Scope scope)
    {
        await InsertRows(s, 20);
        await s.Within(scope, async () =>
        {
            await s.Execute("delete from files where id = 20");
            var rows = await s.QueryRow("select a.name, b.name, c.name from files a, files b, files c");
            await rows.Dispose(s);
            await s.Execute("delete from files where id between 2 and 19");
        });
        await s.AssertIds(1);
    }

    private static byte[] Body(int id) => Noise(id * 500, id);

    private static Task InsertRows(Scenario s, int count) => s.Within(Scope.Transaction, async () =>
    {
        for (var id = 1; id <= count; id++)
            await s.Insert(id, Body(id));
    });

    private static async Task AssertNextRow(Scenario s, ResultSet rows, int id)
    {
        Assert.True(await rows.Next(s));
        Assert.Equal(id, rows.GetInt32(1));
        Assert.Equal($"row {id}", await rows.GetString(s, 2));
        Expect.Bytes(Body(id), await rows.GetBytes(s, 3));
    }
}
