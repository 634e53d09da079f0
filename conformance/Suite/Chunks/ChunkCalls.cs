namespace LobDriver.Conformance;

/// <summary>The calls of chunked storage in the scenario's I/O mode. The column is <c>files.body</c> unless another is named.</summary>
internal static class ChunkCalls
{
    public static Task AddChunked(this Scenario s, string table, string column, ChunkedLobOptions? options = null) => s.Place.IsText
        ? s.Upkeep(() => s.Db.ChunkedLobs.AddClobColumn(table, column, options), () => s.Db.ChunkedLobs.AddClobColumnAsync(table, column, options, s.Token))
        : s.Upkeep(() => s.Db.ChunkedLobs.AddBlobColumn(table, column, options), () => s.Db.ChunkedLobs.AddBlobColumnAsync(table, column, options, s.Token));

    public static Task ToChunked(this Scenario s, ChunkedLobOptions? options = null, string table = "files", string column = "body") => s.Upkeep(
        () => s.Db.ChunkedLobs.ConvertToChunked(table, column, options, s.Place.IsText),
        () => s.Db.ChunkedLobs.ConvertToChunkedAsync(table, column, options, s.Place.IsText, s.Token));

    public static Task ToInline(this Scenario s) =>
        s.Upkeep(() => s.Db.ChunkedLobs.ConvertToInline("files", "body"), () => s.Db.ChunkedLobs.ConvertToInlineAsync("files", "body", s.Token));

    public static Task ToNative(this Scenario s) =>
        s.Upkeep(() => s.Db.ChunkedLobs.ConvertToNative("files", "body"), () => s.Db.ChunkedLobs.ConvertToNativeAsync("files", "body", s.Token));

    public static Task DropChunked(this Scenario s, string column) =>
        s.Upkeep(() => s.Db.ChunkedLobs.DropColumn("files", column), () => s.Db.ChunkedLobs.DropColumnAsync("files", column, s.Token));

    public static Task<ChunkedLobOptions?> ColumnOptions(this Scenario s, string column = "body") =>
        s.Get(() => s.Db.ChunkedLobs.GetOptions("files", column), () => s.Db.ChunkedLobs.GetOptionsAsync("files", column, s.Token));

    public static Task SetColumnOptions(this Scenario s, ChunkedLobOptions options) =>
        s.Upkeep(() => s.Db.ChunkedLobs.SetOptions("files", "body", options), () => s.Db.ChunkedLobs.SetOptionsAsync("files", "body", options, s.Token));

    public static Task<ChunkReport> Verify(this Scenario s) => s.Get(s.Db.ChunkedLobs.Verify, () => s.Db.ChunkedLobs.VerifyAsync(s.Token));

    public static async Task<long> Vacuum(this Scenario s)
    {
        using var owner = s.Fixture.ActAsOwner(s.Db);
        return await s.Get(s.Db.ChunkedLobs.Vacuum, () => s.Db.ChunkedLobs.VacuumAsync(s.Token));
    }

    public static async Task<List<RetainedValue>> ListRetained(this Scenario s) =>
        s.IsAsync ? await s.Db.ChunkedLobs.ListRetainedAsync(s.Token).ToListAsync(s.Token) : [.. s.Db.ChunkedLobs.ListRetained()];

    public static async Task<Subject> Open(this RetainedValue value, Scenario s) => Subject.Of(s, await s.Get(value.Open, () => value.OpenAsync(s.Token)));

    /// <summary>Gives the column its storage's options with a retention.</summary>
    public static Task Retain(this Scenario s, TimeSpan? retention) => s.SetColumnOptions(s.Storage.Chunks! with { Retention = retention });

    /// <summary>Makes each update of <c>files</c> copy the old value into <c>history</c>.</summary>
    public static void AddAuditTrigger(this Scenario s)
    {
        Assert.SkipWhen(s.Dialect.AfterUpdateTrigger is null, $"{s.Fixture.Name} gives no way to make a trigger.");
        s.Db.RunPlain($"create table history (id {s.Dialect.AutoIncrementKey}, body {s.Storage.ColumnType})");
        s.Db.RunPlain(s.Dialect.AfterUpdateTrigger!("files", "insert into history (body) values (old.body)"));
    }

    /// <summary>Verifies as the tables' owner, who sees every row.</summary>
    public static async Task<ChunkReport> VerifyAsOwner(this Scenario s)
    {
        using var owner = s.Fixture.ActAsOwner(s.Db);
        return await s.Verify();
    }

    public static async Task<List<(ChunkFindingKind Kind, string Place, long Count)>> Findings(this Scenario s) =>
        [.. (await s.VerifyAsOwner()).Findings.Select(finding => (finding.Kind, $"{finding.Table}.{finding.Column}", finding.Count))];

    public static Task<string?> GetContentType(this Lob lob, Scenario s) => s.Get(lob.GetContentType, () => lob.GetContentTypeAsync(s.Token));

    public static Task SetContentType(this Lob lob, Scenario s, string? type) => s.Run(() => lob.SetContentType(type), () => lob.SetContentTypeAsync(type, s.Token));

    public static Task<ChunkedLobOptions?> GetOptions(this Lob lob, Scenario s) => s.Get(lob.GetOptions, () => lob.GetOptionsAsync(s.Token));

    public static Task SetOptions(this Lob lob, Scenario s, ChunkedLobOptions options) => s.Run(() => lob.SetOptions(options), () => lob.SetOptionsAsync(options, s.Token));

    /// <summary>Checks that the chunk tables are in order, and gives the size of their chunks.</summary>
    public static async Task<long> StoredBytes(this Scenario s)
    {
        var report = await s.Verify();
        Assert.True(report.IsClean, report.ToString());
        return report.StoredBytes;
    }

    private static async Task Upkeep(this Scenario s, Action sync, Func<Task> async)
    {
        using var owner = s.Fixture.ActAsOwner(s.Db);
        await s.Run(sync, async);
    }
}
