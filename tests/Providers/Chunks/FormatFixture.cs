namespace LobDriver.ProviderTests;

/// <summary>What the fixtures <c>chunks-v1</c> hold: a sparse tree of two levels in two rows, and values stored with each option.</summary>
internal static class FormatFixture
{
    public static LobOptions Options => new() { EncryptionKeys = { ["fixture"] = [.. Enumerable.Range(1, 32).Select(i => (byte)i)] } };

    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    /// <summary>Checks that version 1 is read and written as it is, and has the fixes after an upgrade that can be rolled back.</summary>
    public static void AssertUpgrades(LobConnection db, string store)
    {
        int Version() => db.One<int>($"select version from {store}");
        db.Run("insert into files (id, body) values (5, ?)", new byte[] { 5 });
        Assert.Empty(db.ChunkedLobs.ListRetained());
        Assert.Null(db.ChunkedLobs.GetOptions("files", "body")!.Retention);
        using (db.BeginTransaction())
        {
            Assert.True(db.ChunkedLobs.Upgrade());
            db.One<Blob>("select body from files where id = 5").Append([0]);
        }

        db.One<Blob>("select body from files where id = 5").Append([6]);
        Assert.Equal((1, true), (Version(), db.ChunkedLobs.Verify().IsClean));

        Assert.Equal((true, false, 2), (db.ChunkedLobs.Upgrade(), db.ChunkedLobs.Upgrade(), Version()));
        Assert.Equal([5, 6], db.One<byte[]>("select body from files where id = 5"));
        db.Run("delete from files where id = 5");
        Assert.Equal(LobErrorCode.ConstraintViolation, Assert.Throws<LobDriverException>(() => db.Run("update files set note = substr(note, 2) where id = 2")).Code);
        AssertOpensWhole(db);
    }

    public static void AssertOpensWhole(LobConnection db)
    {
        byte[] sparse = [.. Enumerable.Range(0, 19_001).Select(i => (byte)(i % 1000 == 0 ? (i / 1000) + 1 : 0))];
        byte[] regular = [.. Enumerable.Range(0, 300_000).Select(i => (byte)((i % 16) + 1))];
        var all = new ChunkedLobOptions { Compress = true, Deduplicate = true, KeyId = "fixture" };
        Assert.Equal(new ChunkReport(0, 0, 0, 32, 1918), db.ChunkedLobs.Verify());
        Assert.Equal(sparse, db.One<byte[]>("select body from files where id = 1"));
        Assert.Equal("application/x-sparse", db.One<Blob>("select body from files where id = 2").GetContentType());
        Assert.Equal("中中中", db.One<string>("select note from files where id = 2"));
        Assert.Equal(regular, db.One<byte[]>("select body from files where id = 3"));
        Assert.Equal(string.Concat(Enumerable.Repeat("né😀 ", 30_000)), db.One<string>("select note from files where id = 3"));
        Assert.Equal((all, all), (db.ChunkedLobs.GetOptions("files", "body"), db.One<Blob>("select body from files where id = 3").GetOptions()));

        // The same content finds the stored chunks, and adds only a root.
        db.Run("insert into files (id, body) values (4, ?)", regular);
        Assert.Equal(33, db.ChunkedLobs.Verify().Chunks);

        // Row 1 is older than the column's key.
        Blob older = db.One<Blob>("select body from files where id = 1");
        Assert.Equal(LobErrorCode.ConstraintViolation, Assert.Throws<LobDriverException>(() => older.Append([7])).Code);
        db.ChunkedLobs.SetOptions("files", "body", new());
        older.Append([7]);
        Assert.Equal([.. sparse, 7], db.One<byte[]>("select body from files where id = 1"));
        Assert.Equal(sparse, db.One<byte[]>("select body from files where id = 2"));
        db.Run("delete from files");
        Assert.Equal(new ChunkReport(0, 0, 0, 0, 0), db.ChunkedLobs.Verify());
    }
}
