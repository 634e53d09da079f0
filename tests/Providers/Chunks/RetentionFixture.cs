namespace LobDriver.ProviderTests;

/// <summary>
/// What the fixtures <c>chunks-v2</c> hold: a row whose Blob has had its key rotated, the older version of that, retained for
/// a thousand years, and two earlier notes with no time left, of which a backup has one. The dump also has a tenant.
/// </summary>
internal static class RetentionFixture
{
    public static void AssertOpensWhole(Func<LobOptions, LobConnection> connect)
    {
        LobOptions options = FormatFixture.Options;
        options.EncryptionKeys["former"] = new byte[16];
        LobConnection db = connect(options);
        byte[] body = [.. Enumerable.Range(0, 300_000).Select(i => (byte)((i % 16) + 1))];

        Assert.Equal(body, db.One<byte[]>("select body from files"));
        Assert.Equal(("né😀", "backed up"), (db.One<string>("select note from files"), db.One<string>("select note from backup")));
        Assert.Equal(new() { Compress = true, Deduplicate = true, KeyId = "fixture", Retention = TimeSpan.FromDays(365_000) }, db.ChunkedLobs.GetOptions("files", "body"));
        ChunkReport report = db.ChunkedLobs.Verify();
        Assert.Equal((true, ChunkFindingKind.RetainedCopies), (report.IsClean, Assert.Single(report.Findings).Kind));
        Assert.Equal(["body", "note", "note"], db.ChunkedLobs.ListRetained().Select(value => value.Column).Order());

        // Only the note that is in no table goes.
        Assert.Equal(2, db.ChunkedLobs.Vacuum());
        Assert.Equal("backed up", db.One<string>("select note from backup"));
        RetainedValue older = db.ChunkedLobs.ListRetained().Single(value => value.Column == "body");
        Assert.Equal(body, ((Blob)older.Open()).GetBytes(1, body.Length));

        db.One<Blob>("select body from files").SetOptions(new() { KeyId = "former" });
        Assert.Contains(db.ChunkedLobs.Verify().Findings, finding => finding.Kind == ChunkFindingKind.FormerKey);
    }
}
