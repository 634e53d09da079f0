namespace LobDriver.Conformance;

/// <summary>Adding, converting and dropping chunked columns.</summary>
public abstract class ChunkColumnTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    [Behaviour("chunks.add", Standard.LobDriver, "One call adds a chunked column beside another, and one drops it with its values.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task ColumnComesAndGoes(Scenario s, Scope scope)
    {
        var (value, options) = (s.Sample(Large), new ChunkedLobOptions { Compress = true });
        await s.Store(1, null);
        await s.Within(scope, async () =>
        {
            await s.AddChunked("files", "\"Pre'view\"\"\"", options);
            await s.Execute("update files set \"Pre'view\"\"\" = ?", s.Parameter(value));
        });

        Assert.Equal(options, await s.ColumnOptions("\"Pre'view\"\"\""));
        Assert.Null(await s.ColumnOptions("name"));
        await (await s.Select("select \"Pre'view\"\"\" from files")).Single().AssertReads(value);
        Assert.InRange(await s.StoredBytes(), Large / 3, 2 * Large);
        Assert.Equal(["files"], (await s.Db.MetaData.GetTablesAsync(cancellationToken: s.Token)).Select(table => table.Name));

        await s.Within(scope, () => s.DropChunked("Pre'view\""));
        Assert.Equal(0, await s.StoredBytes());
        Assert.Equal(3, (await s.Query("select * from files")).ColumnCount);
    }

    [Behaviour("chunks.convert", Standard.LobDriver, "A column of any storage converts to chunks and back, with its values, its NULLs and its place.", On = Target.AllColumns, Given = Premise.Convertible)]
    public async Task ConvertsBothWays(Scenario s, Scope scope)
    {
        string[] values = ["", s.Sample(68), s.Sample(Large, 1)];
        foreach (var (id, value) in values.Index())
            await s.Store(id, s.Parameter(value));

        await s.Store(9, null);
        await s.Within(scope, () => s.ToChunked(new() { KeyId = Keys.First }));
        foreach (var (id, value) in values.Index())
        {
            var lob = await s.Find(id);
            await lob.AssertReads(value);
            Assert.Equal(Keys.First, (await lob.Lob.GetOptions(s))?.KeyId);
        }

        await AssertSeparateValues(s, 0);
        await s.Within(scope, s.Storage.CountSeparateValues is null ? s.ToInline : s.ToNative);
        foreach (var (id, value) in values.Index())
            await s.AssertRow(id, value);

        await s.AssertStored(9, null);
        await AssertSeparateValues(s, values.Length);
        Assert.Null(await s.ColumnOptions());
        Assert.Equal(0, await s.StoredBytes());
        Assert.Equal(3, (await s.Query("select * from files")).ColumnCount);
    }

    [Behaviour("chunks.convert.undone", Standard.LobDriver, "A conversion that fails or is rolled back leaves the column as it was.", On = Target.AllColumns, Given = Premise.Convertible)]
    public async Task ConversionIsAllOrNothing(Scenario s)
    {
        var value = s.Sample(Medium);
        await s.Store(1, s.Parameter(value));
        await Expect.Error(LobErrorCode.UnknownKey, () => s.ToChunked(new() { KeyId = "nobody's" }));
        await using (await s.Begin())
        {
            await s.ToChunked();
            await s.Store(2, s.Parameter(value));
        }

        await s.Store(3, s.Parameter(value));
        await s.AssertRow(1, value);
        await s.AssertRow(3, value);
        Assert.Null(await s.ColumnOptions());
    }

    [Behaviour("chunks.convert.seen", Standard.LobDriver, "Statements that ran before another connection converted their column go on working.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task StatementsFollowAConversion(Scenario s)
    {
        var (other, value) = (await s.ConnectAnother(), s.Sample(Medium));
        for (var id = 0; id < 3; id++)
        {
            await other.Execute(s, "insert into files (id, name, body) values (?, 'a', ?)", id, s.Parameter(value));
            foreach (var lob in await s.Select("select body from files", other))
            {
                await lob.AssertReads(value);
                Assert.Equal(id == 1, await lob.Lob.GetOptions(s) is null);
            }

            await (id == 0 ? s.ToInline() : s.ToChunked());
        }
    }

    [Behaviour("chunks.convert.too-large", Standard.LobDriver, "A value that no row could hold stops a conversion, and nothing is lost.", Given = Premise.Chunks)]
    public async Task TooLargeToGoBack(Scenario s)
    {
        await s.Store(0, Noise(Small));
        var blob = await s.Holding("a");
        await blob.Resize(3L << 30);
        await Expect.Error(LobErrorCode.TooLarge, s.ToInline);
        Assert.Equal(3L << 30, await blob.GetLength());
        Assert.NotNull(await (await s.Find(0)).Lob.GetOptions(s));
    }

    [Behaviour("chunks.bad-column", Standard.LobDriver, "A table or column that cannot be chunked is refused with the cause.", Given = Premise.Chunks)]
    public async Task BadColumnsAreRefused(Scenario s)
    {
        s.Db.RunPlain("create view shown as select * from files");
        Assert.Contains("no table named nowhere", (await Expect.Error(LobErrorCode.InvalidSql, () => s.AddChunked("nowhere", "a"))).Message, StringComparison.Ordinal);
        await Expect.Error(LobErrorCode.InvalidSql, () => s.AddChunked("files; drop table files", "a"));
        await Expect.Error(LobErrorCode.InvalidSql, () => s.AddChunked("files", "body"));
        await Expect.Error(LobErrorCode.InvalidSql, () => s.ToChunked(column: "nothing"));
        await Expect.Invalid(() => s.ToChunked(column: "id"));
        await Expect.Invalid(() => s.ToChunked(table: "shown"));
        await Expect.Invalid(() => s.DropChunked("name"));
        await Assert.ThrowsAsync<ArgumentException>(() => s.AddChunked("files", " "));
        Assert.Throws<InvalidOperationException>(() => s.Db.ChunkedLobs.CreateTables(1));
        Assert.Throws<ArgumentException>(() => new ChunkedLobOptions { KeyId = new string('é', 33) });
    }

    [Behaviour("chunks.convert.dependents", Standard.LobDriver, "A column is not converted while an index, a check or a generated column depends on its values.", On = Target.Provider, Given = Premise.Convertible)]
    public async Task DependentsStopAConversion(Scenario s)
    {
        foreach (var dependent in new[] { "unique (body)", "check (length(body) < 99)", "size integer generated always as (length(body)) stored" })
        {
            s.Db.RunPlain($"drop table files; create table files (id integer primary key, body {s.Storage.ColumnType}, {dependent})");
            Assert.Contains("would see only pointers", (await Assert.ThrowsAsync<InvalidOperationException>(() => s.ToChunked())).Message, StringComparison.Ordinal);
        }
    }

    [Behaviour("chunks.rename", Standard.LobDriver, "A chunked column stays chunked when it or its table is renamed.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task SurvivesRenaming(Scenario s)
    {
        await s.Holding(s.Sample(Medium));
        s.Db.RunPlain("alter table files rename column body to content; alter table files rename to papers");
        var lob = (await s.Select("select content from papers")).Single();
        await lob.Append("more");
        await lob.AssertReads(s.Sample(Medium) + "more");
        s.Db.RunPlain("delete from papers");
        Assert.Equal(0, await s.StoredBytes());
    }

    private static async Task AssertSeparateValues(Scenario s, long expected)
    {
        if (s.Storage.CountSeparateValues is { } sql)
            Assert.Equal(expected, await s.Db.PlainScalar(s, sql));
    }
}
