namespace LobDriver.ProviderTests;

public sealed class SqliteChunkTests : SqliteTest
{
    private static readonly byte[] Content = [.. Enumerable.Range(0, 300_000).Select(i => (byte)(i % 251))];

    [Fact]
    public void VersionOneOpensWhole()
    {
        File.Copy(FormatFixture.PathOf("chunks-v1.db"), FilePath);
        FormatFixture.AssertOpensWhole(Connect(FormatFixture.Options));
    }

    [Fact]
    public void VersionTwoOpensWhole()
    {
        File.Copy(FormatFixture.PathOf("chunks-v2.db"), FilePath);
        RetentionFixture.AssertOpensWhole(Connect);
    }

    [Fact]
    public void VersionOneUpgrades()
    {
        File.Copy(FormatFixture.PathOf("chunks-v1.db"), FilePath);
        FormatFixture.AssertUpgrades(Connect(FormatFixture.Options), "lobdriver_store");
    }

    [Fact]
    public void VersionOneNeedsNoUpgradeToBeRead()
    {
        File.Copy(FormatFixture.PathOf("chunks-v1.db"), FilePath);
        LobConnection reader = Connect(FormatFixture.Options);
        reader.Run("pragma query_only = on");
        Assert.Equal("中中中", reader.One<string>("select note from files where id = 2"));
        Assert.True(reader.ChunkedLobs.Verify().IsClean);
    }

    [Fact]
    public void ChunksLeaveTheLastRowIdAlone()
    {
        CreateFiles();
        Db.Run("insert into files (id, body) values (70, ?)", Content);
        Db.One<Blob>("select body from files").Append([1]);
        Assert.Equal(70, Db.One<int>("select last_insert_rowid()"));
    }

    [Fact]
    public void ReplacingByAnyUniqueKeyFreesTheValue()
    {
        CreateFiles();
        Db.Run("insert into files values (1, 'a', null, ?); replace into files (id, name) values (2, 'A')", Content);
        Assert.Equal(0, Db.ChunkedLobs.Verify().Chunks);

        // The triggers learn of a later key at the next vacuum.
        Db.Run("create unique index by_code on files (code); insert into files values (3, 'b', 7, ?); replace into files (id, code) values (4, 7)", Content);
        Assert.Equal(4, Db.ChunkedLobs.Vacuum());
        Db.Run("insert into files values (5, 'c', 8, ?); replace into files (id, code) values (6, 8)", Content);
        Assert.Equal(0, Db.ChunkedLobs.Verify().Chunks);
    }

    [Fact]
    public void ARowThatReplacesItselfKeepsItsValue()
    {
        CreateFiles();
        Db.Run("insert into files (id, body) values (1, ?); replace into files select id, 'b', 0, body from files; vacuum", Content);
        Assert.Equal(Content, Db.One<byte[]>("select body from files"));
        Assert.True(Db.ChunkedLobs.Verify().IsClean);
    }

    [Fact]
    public void AValueGoesToAnotherDatabaseAsALocatorOnly()
    {
        CreateFiles();
        Db.Run("insert into files (id, body) values (1, ?); attach ':memory:' as other; create table other.files (id integer primary key)", Content);
        Db.ChunkedLobs.AddBlobColumn("other.files", "body");
        Assert.Contains("not in this database", Assert.Throws<LobDriverException>(() => Db.Run("insert into other.files select id, body from main.files")).Message, StringComparison.Ordinal);

        Db.Run("insert into other.files values (1, ?); delete from main.files", Db.One<Blob>("select body from main.files"));
        Assert.Equal(Content, Db.One<byte[]>("select body from other.files"));
        Assert.Throws<NotSupportedException>(() => Db.ChunkedLobs.CreateTables(4));
    }

    [Fact]
    public void TheUsersTriggersCanArchiveAndUpdate()
    {
        Db.Run("""
            create table files (id integer primary key, is_current integer); create table archive (id integer);
            create trigger outdate before insert on files begin update files set is_current = 0; end
            """);
        Db.ChunkedLobs.AddBlobColumn("files", "body");
        Db.ChunkedLobs.AddBlobColumn("archive", "body");
        Db.Run("create trigger keep after delete on files begin insert into archive values (old.id, old.body); end");
        Db.ChunkedLobs.Vacuum();
        Db.Run("insert into files values (1, 1, ?); replace into files values (1, 1, ?); delete from files", new byte[] { 1 }, Content);
        Assert.Equal(Content, Db.One<byte[]>("select body from archive"));
        Assert.True(Db.ChunkedLobs.Verify().IsClean);
    }

    [Fact]
    public void ValuesOfAnotherTypeStopAConversion()
    {
        Db.Run("create table files (id integer primary key, body blob); insert into files values (1, 42)");
        Assert.Contains("Cast them first", Assert.Throws<InvalidOperationException>(() => Db.ChunkedLobs.ConvertToChunked("files", "body")).Message, StringComparison.Ordinal);
    }

    private void CreateFiles()
    {
        Db.Run("create table files (id integer primary key, name text collate nocase unique, code integer) strict");
        Db.ChunkedLobs.AddBlobColumn("files", "body");
    }
}
