namespace LobDriver.Conformance;

/// <summary>Values that outlive their last row.</summary>
public abstract class ChunkRetentionTests<TFixture> : ConformanceTests<TFixture>
    where TFixture : ProviderFixture, new()
{
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    [Behaviour("chunks.retention", Standard.LobDriver, "With a retention, a value outlives its last row until a vacuum after that time. It can be listed, read and put back.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task ValuesAreRetained(Scenario s, Scope scope)
    {
        var (older, newer) = (s.Sample(Large), s.Sample(Medium, 1));
        await s.Holding(older);
        await s.Retain(Week);
        Assert.Equal(Week, (await s.ColumnOptions())!.Retention);
        await s.Within(scope, () => s.Execute("update files set body = ?", s.Parameter(newer)));

        await Age(s, Week - TimeSpan.FromHours(1));
        Assert.Equal(0, await s.Vacuum());
        var retained = Assert.Single(await s.ListRetained());
        Assert.Equal(("files", "body", Week), (retained.Table, retained.Column, retained.Retention));
        Assert.InRange(DateTimeOffset.UtcNow - retained.UnusedSince, Week - TimeSpan.FromHours(2), Week);
        var restored = await retained.Open(s);
        await restored.AssertReads(older);
        Assert.False(restored.Lob.CanWrite);

        await s.Execute("update files set body = ?", restored);
        var replaced = Assert.Single(await s.ListRetained());
        await (await replaced.Open(s)).AssertReads(newer);
        await Age(s, Week);
        Assert.NotEqual(0, await s.Vacuum());
        Assert.Empty(await s.ListRetained());
        await s.AssertRow(1, older);
        await Expect.Error(LobErrorCode.ValueGone, async () => await (await replaced.Open(s)).ReadByStream());
    }

    [Behaviour("chunks.retention.option", Standard.LobDriver, "A retention belongs to the column. A new time applies to what is retained already, and removing the option frees nothing early.", Given = Premise.Chunks)]
    public async Task RetentionCanChange(Scenario s)
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new ChunkedLobOptions { Retention = TimeSpan.FromTicks(-1) });
        await s.Retain(TimeSpan.MaxValue);
        var lob = await s.Holding("first");
        Assert.Equal(s.Storage.Chunks, await lob.Lob.GetOptions(s));
        await lob.Append(" and second");

        await s.Retain(null);
        Assert.Equal(0, await s.Vacuum());
        await (await Assert.Single(await s.ListRetained()).Open(s)).AssertReads("first");
        await s.Retain(TimeSpan.Zero);
        Assert.NotEqual(0, await s.Vacuum());
        Assert.Empty(await s.ListRetained());
    }

    [Behaviour("chunks.retention.longest", Standard.LobDriver, "A value that two columns have held is retained for the longer of their times.", Given = Premise.Chunks)]
    public async Task LongestRetentionWins(Scenario s)
    {
        await s.Retain(Week);
        await s.AddChunked("files", "preview", s.Storage.Chunks! with { Retention = TimeSpan.Zero });
        await s.Holding("value");
        s.Db.RunPlain("update files set preview = body; update files set body = null; delete from files");
        Assert.Equal(0, await s.Vacuum());
        Assert.Equal("body", Assert.Single(await s.ListRetained()).Column);
    }

    [Behaviour("chunks.retention.shortened", Standard.LobDriver, "Shortening one column's retention leaves what another has promised, and a conversion keeps a column's retention.", Given = Premise.Chunks)]
    public async Task PromisesAreKept(Scenario s, Scope scope)
    {
        await s.Retain(Week);
        await s.AddChunked("files", "preview", s.Storage.Chunks! with { Retention = Week - TimeSpan.FromDays(1) });
        await s.Within(scope, async () =>
        {
            await s.Holding("value");
            s.Db.RunPlain("update files set preview = body; update files set preview = null; delete from files");
        });
        await s.Retain(TimeSpan.Zero);
        Assert.Equal(0, await s.Vacuum());

        await s.ToChunked(new() { Compress = true });
        Assert.Equal(new ChunkedLobOptions { Compress = true, Retention = TimeSpan.Zero }, await s.ColumnOptions());
    }

    [Behaviour("chunks.convert.quoted", Standard.LobDriver, "A column whose values quote pointers is not converted, since that would hide them from a vacuum.", On = Target.TextColumns, Given = Premise.Chunks)]
    public async Task QuotedPointersStayVisible(Scenario s)
    {
        await s.Retain(TimeSpan.Zero);
        await s.Holding("value");
        s.Db.RunPlain($"create table log (id {s.Dialect.Int64Type} primary key, body {s.Storage.ColumnType}); insert into log select id, 'was ' || body from files");
        Assert.Contains("quote pointers", (await Assert.ThrowsAsync<InvalidOperationException>(() => s.ToChunked(table: "log"))).Message, StringComparison.Ordinal);
    }

    [Behaviour("chunks.retention.copies", Standard.LobDriver, "A vacuum keeps a retained value while any column has its pointer, alone or inside a longer text.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task CopiesKeepTheirValues(Scenario s)
    {
        var (backedUp, logged) = (s.Sample(Large), s.Sample(Medium, 1));
        await s.Retain(TimeSpan.Zero);
        await s.Store(1, s.Parameter(backedUp));
        await s.Store(2, s.Parameter(logged));
        s.Db.RunPlain("create table backup as select * from files where id = 1; delete from files where id = 2");
        var pointer = Assert.Single(await s.ListRetained()).PointerText;
        s.Db.RunPlain($"create table log (line {s.Dialect.TextType}); insert into log values ('lobdriver:1: was {pointer}.')");
        await s.Execute("update files set body = ?", s.Parameter("risky"));

        Assert.Equal(0, await s.Vacuum());
        await (await s.Select("select body from backup")).Single().AssertReads(backedUp);
        Assert.Equal([(ChunkFindingKind.RetainedCopies, "backup.body", 1), (ChunkFindingKind.RetainedCopies, "log.line", 1)], await s.Findings());

        s.Db.RunPlain("update files set body = (select body from backup); drop table backup; delete from files");
        await s.Vacuum();
        await (await Assert.Single(await s.ListRetained()).Open(s)).AssertReads(logged);
        s.Db.RunPlain("delete from log");
        await s.Vacuum();
        Assert.Equal(0, await s.StoredBytes());
    }

    [Behaviour("chunks.retention.dropped", Standard.LobDriver, "Retention outlasts emptying or dropping the table, and dropping the column.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task RetentionOutlastsItsTable(Scenario s)
    {
        await s.Retain(Week);
        await s.AddChunked("files", "preview", new() { Retention = Week });
        await s.Store(1, s.Parameter("truncated"));
        s.Db.RunPlain(s.Dialect.Truncate("files"));
        await s.Execute("insert into files (id, name, body, preview) values (1, 'a', ?, ?)", s.Parameter("table"), s.Parameter("column"));
        await s.DropChunked("preview");
        s.Db.RunPlain("drop table files");

        Assert.Equal(0, await s.Vacuum());
        List<string> values = [];
        foreach (var retained in await s.ListRetained())
            values.Add(await (await retained.Open(s)).ReadByStream());
        Assert.Equal(["column", "table", "truncated"], values.Order());

        await Age(s, Week);
        await s.Vacuum();
        Assert.Equal(0, await s.StoredBytes());
    }

    [Behaviour("chunks.retention.trigger", Standard.LobDriver, "Without a retention, a value that a user's trigger can see is still freed only by a vacuum, so an ordinary history table keeps it.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task HistoryKeepsItsValues(Scenario s)
    {
        await s.Holding("before the trigger");
        s.AddAuditTrigger();
        await s.Execute("update files set body = ?", s.Parameter("after"));
        await (await s.Find()).Append(" it");
        await s.Execute("delete from files");

        Assert.NotEqual(0, await s.Vacuum());
        var history = await s.Select("select body from history order by id");
        Assert.Equal(2, history.Count);
        await history[0].AssertReads("before the trigger");
        await history[1].AssertReads("after");
        s.Db.RunPlain("delete from history");
        await s.Vacuum();
        Assert.Equal(0, await s.StoredBytes());
    }

    [Behaviour("chunks.retention.converted", Standard.LobDriver, "An audit trigger that is older than the conversion goes on making history that can be read.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task HistorySurvivesAConversion(Scenario s)
    {
        await s.ToInline();
        await s.Store(1, s.Parameter("inline"));
        s.AddAuditTrigger();
        await s.ToChunked();
        await s.Execute("update files set body = ?", s.Parameter("chunked"));
        await s.Execute("update files set body = null");

        await s.Vacuum();
        List<string> history = [];
        foreach (var lob in await s.Select("select body from history order by id"))
            history.Add(await lob.ReadByStream());
        Assert.Equal(["inline", "chunked"], history.Distinct());
    }

    [Behaviour("chunks.vacuum.shared", Standard.LobDriver, "A vacuum that lowers a value's count retains it if an ordinary table has its pointer too.", On = Target.AllColumns, Given = Premise.Chunks)]
    public async Task RecountingSparesCopies(Scenario s)
    {
        await s.Holding(s.Sample(Medium));
        s.CreateTable(TableShape.IntegerKey, "old_files");
        s.Db.RunPlain("insert into old_files select * from files; create table rebuilt as select * from old_files; drop table old_files");
        await s.Vacuum();
        s.Db.RunPlain("delete from files");
        await (await s.Select("select body from rebuilt")).Single().AssertReads(s.Sample(Medium));
    }

    [Behaviour("chunks.sql.mangled", Standard.LobDriver, "SQL that edits a pointer as if it were the value is refused, and the value stays.", On = Target.TextColumns, Given = Premise.Chunks)]
    public async Task MangledPointersAreRefused(Scenario s)
    {
        await s.SetColumnOptions(new());
        await s.Holding("value");
        string[] edits =
        [
            "replace(body, ':', ' -')", "substr(body, 2)", "substr(body, 30)", "substr(body, 55)", "substr(body, 1, 10)",
            "replace(body, 'lobdriver', 'LobDriver')", "replace(body, ':1:', ':2:')", "replace(body, substr(body, 13, 16), '0123456789abcdef')",
        ];
        foreach (var edit in edits)
            await Expect.Error(LobErrorCode.ConstraintViolation, () => s.Execute($"update files set body = {edit}"));
        await s.AssertRow(1, "value");

        await s.Execute("update files set body = 'lob'");
        await s.AssertRow(1, "lob");
    }

    /// <summary>Lets time pass for the values that are retained now.</summary>
    private static Task<long> Age(Scenario s, TimeSpan time) =>
        s.Execute($"update {s.Dialect.ChunkTable("nodes")} set unused_since = unused_since - ?", (long)time.TotalMilliseconds);
}
