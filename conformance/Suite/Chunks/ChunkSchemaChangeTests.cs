namespace LobDriver.Conformance;

/// <summary>Writes whose column another login has converted or renamed. SQL that names the table another way shares no description with them.</summary>
public abstract class ChunkSchemaChangeTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private const string Value = "a small value";

    [Behaviour("chunks.changed.converted", Standard.LobDriver, "The first write after another login has converted a column stores its value as the column now does, however it is bound.", On = Target.AllColumns, Given = Premise.Convertible)]
    public async Task WritesNoticeAConversion(Scenario s, Scope scope)
    {
        var other = await s.ConnectAnother();
        var table = await QualifiedName(s);
        long id = 0;
        foreach (var write in Writes(s, "body"))
        {
            await Write(write, expected: null);
            using (s.Fixture.ActAsOwner(other))
                other.ChunkedLobs.ConvertToChunked(table, "body", new(), s.Place.IsText);
            await Write(write, expected: new());
            ConvertBack(s, other, table);
            await Write(write, expected: null);
        }

        async Task Write(Func<long, Task> write, ChunkedLobOptions? expected)
        {
            id++;
            await s.Within(scope, () => write(id));
            await AssertStoredAs(s, other, $"select body from {table} where id = {id}", expected);
            other.RunPlain($"delete from {table}");
        }
    }

    [Behaviour("chunks.changed.locator", Standard.LobDriver, "A locator that is older than its column's conversion to chunks fails, and never gives the pointer as the value.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task OlderLocatorsFail(Scenario s)
    {
        await s.ToInline();
        var lob = await s.Holding(s.Sample(Large));
        var other = await s.ConnectAnother();
        var table = await QualifiedName(s);
        using (s.Fixture.ActAsOwner(other))
            other.ChunkedLobs.ConvertToChunked(table, "body");

        Func<Task>[] uses = [() => lob.ReadByStream(), () => s.ReadArray((lob, 1, Large)), () => lob.Append("more"), () => s.Store(2, lob)];
        foreach (var use in uses)
            await Expect.Error(LobErrorCode.RowGone, use);
        await s.AssertRow(1, s.Sample(Large));
    }

    [Behaviour("chunks.changed.reopened", Standard.LobDriver, "A connection that is opened again after another login has converted a column stores its values in chunks.", On = Target.AllColumns, Given = Premise.Convertible)]
    public async Task ReopenedConnectionsNotice(Scenario s)
    {
        var other = await s.ConnectAnother();
        var table = await QualifiedName(s);
        var options = new ChunkedLobOptions { KeyId = Keys.First };
        await Writes(s, "body")[0](0);
        using (s.Fixture.ActAsOwner(other))
            other.ChunkedLobs.ConvertToChunked(table, "body", options, s.Place.IsText);

        await s.Db.Close(s);
        await s.Db.Open(s);
        await Writes(s, "body")[0](1);
        await AssertStoredAs(s, other, $"select body from {table} where id = 1", options);
    }

    [Behaviour("chunks.changed.transactions", Standard.LobDriver, "A statement that wrote many rows in one transaction notices in the next that its column has been converted.", On = Target.AllColumns, Given = Premise.Convertible)]
    public async Task EachTransactionNotices(Scenario s)
    {
        var other = await s.ConnectAnother();
        var table = await QualifiedName(s);
        var write = Writes(s, "body")[0];
        await s.Within(Scope.Transaction, async () =>
        {
            for (var id = 1; id < 5; id++)
                await write(id);
        });
        using (s.Fixture.ActAsOwner(other))
            other.ChunkedLobs.ConvertToChunked(table, "body", new(), s.Place.IsText);

        await s.Within(Scope.Transaction, async () =>
        {
            await s.Execute("delete from files where id > 1");
            await write(5);
        });
        await AssertStoredAs(s, other, $"select body from {table} where id = 5", new());
        await s.AssertIds(1, 5);
    }

    [Behaviour("chunks.changed.renamed", Standard.LobDriver, "The first write after another login has renamed a chunked column stores its value in chunks.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task WritesNoticeARenaming(Scenario s, Scope scope)
    {
        var other = await s.ConnectAnother();
        var table = await QualifiedName(s);
        var column = "body";
        await Writes(s, column)[0](0);
        for (var id = 1; id <= Writes(s, column).Length; id++)
        {
            var renamed = $"body{id}";
            other.RunPlain($"alter table {table} rename column {column} to {renamed}");
            column = renamed;
            await s.Within(scope, () => Writes(s, column)[id - 1](id));
            await AssertStoredAs(s, other, $"select {column} from {table} where id = {id}", s.Storage.Chunks);
        }
    }

    [Behaviour("chunks.changed.swapped", Standard.LobDriver, "Once an ordinary column has taken a chunked one's name, no statement or locator puts a pointer in it.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task NoPointerReachesANamesake(Scenario s)
    {
        var other = await s.ConnectAnother();
        var table = await QualifiedName(s);
        var swap = $"alter table {table} rename column body to former; alter table {table} rename column plain to body; alter table {table} rename column former to plain";
        other.RunPlain($"alter table {table} add plain {s.Storage.ColumnType}");
        await s.Holding("chunked");
        other.RunPlain(swap);
        await s.Store(2, s.Parameter(Value));
        Assert.Equal(Whole(s, Value), await other.PlainScalar(s, $"select body from {table} where id = 2"));

        other.RunPlain(swap);
        await s.Holding("chunked");
        other.RunPlain(swap);
        await (await s.Find(2)).Append("!");
        Assert.Equal(Whole(s, Value + "!"), await other.PlainScalar(s, $"select body from {table} where id = 2"));
    }

    /// <summary>Each way to write <see cref="Value"/> to a new row.</summary>
    private static Func<long, Task>[] Writes(Scenario s, string column)
    {
        var insert = $"insert into files (id, name, {column}) values (?, 'a', ?)";
        return
        [
            id => Run(insert, id, Whole(s, Value), statement => statement.ExecuteUpdate(s)),
            id => Run(insert, id, Value, statement => statement.ExecuteUpdate(s)),
            id => Run($"{insert} returning id", id, Whole(s, Value), statement => statement.ExecuteQuery(s)),
            id => Run(insert, id, Whole(s, Value), RunAsBatch),
            id => s.Execute(insert, id, s.Parameter(Value)),
            async id =>
            {
                await s.Execute("insert into files (id, name) values (?, 'a')", -id);
                await Run($"update files set id = ?, {column} = ? where id < 0", id, Whole(s, Value), statement => statement.ExecuteUpdate(s));
            },
        ];

        async Task Run(string sql, long id, object value, Func<PreparedStatement, Task> execute)
        {
            await using var statement = s.Db.PrepareStatement(sql);
            statement.SetInt64(1, id);
            statement.SetObject(2, value);
            await execute(statement);
        }

        Task RunAsBatch(PreparedStatement statement)
        {
            statement.AddBatch();
            return s.Get(statement.ExecuteBatch, () => statement.ExecuteBatchAsync(s.Token));
        }
    }

    private static async Task<string> QualifiedName(Scenario s)
    {
        var files = (await s.Db.MetaData.GetTablesAsync(cancellationToken: s.Token)).Single(table => table.Name == "files");
        return $"{files.Schema}.{files.Name}";
    }

    private static void ConvertBack(Scenario s, LobConnection other, string table)
    {
        using var owner = s.Fixture.ActAsOwner(other);
        if (s.Storage.CountSeparateValues is null)
            other.ChunkedLobs.ConvertToInline(table, "body");
        else
            other.ChunkedLobs.ConvertToNative(table, "body");
    }

    private static async Task AssertStoredAs(Scenario s, LobConnection other, string query, ChunkedLobOptions? expected)
    {
        var lob = (await s.Select(query, other)).Single();
        await lob.AssertReads(Value);
        Assert.Equal(expected, await lob.Lob.GetOptions(s));
    }

    private static object Whole(Scenario s, string value) => s.Place.IsText ? value : BlobSubject.Bytes(value);
}
