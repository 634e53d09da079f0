using System.Data;
using System.Data.Common;
using Npgsql;

namespace LobDriver.ProviderTests;

public sealed class LargeObjectCleanupTests : PostgresTest
{
    private static readonly byte[] Content = [1, 2, 3];

    [Theory]
    [InlineData("delete from files", 0)]
    [InlineData("update files set body = null", 0)]
    [InlineData("update files set body = lo_from_bytea(0, 'new')", 1)]
    [InlineData("truncate files", 0)]
    [InlineData("update files set body = body, id = 2", 1)]
    [InlineData("alter table files rename body to content; delete from files", 0)]
    [InlineData("insert into files select 2, body from files; delete from files where id = 1", 1)]
    [InlineData("insert into files select 2, body from files; delete from files", 0)]
    [InlineData("create table other as select body from files; delete from files", 1)]
    [InlineData("create table other as select array[body] from files; truncate files", 1)]
    [InlineData("begin; create temp table t as select body::int8 from files; delete from files; insert into files select 2, body from t; commit", 1)]
    [InlineData("begin; delete from files; rollback", 1)]
    [InlineData("begin; update files set body = lo_create(0); update files set body = lo_create(0); delete from files; commit", 0)]
    [InlineData("select lo_unlink(body) from files; delete from files", 0)]
    public void AnObjectGoesWithItsLastRow(string sql, int remaining)
    {
        CreateFiles();
        Db.Run(sql);
        Assert.Equal(remaining, Db.LargeObjects());
        Assert.Equal(remaining, Db.One<int>("select count(*) from lobdriver.large_object_locks"));
    }

    [Fact]
    public async Task DisablingLeavesObjectsAlone()
    {
        CreateFiles();
        await Db.EnableLargeObjectCleanupAsync("files", "body", TestContext.Current.CancellationToken);
        await Db.DisableLargeObjectCleanupAsync("FILES", "Body", TestContext.Current.CancellationToken);
        Db.Run("delete from files");
        Assert.Equal(1, Db.LargeObjects());
        Assert.Equal(0, Db.One<int>("select count(*) from pg_trigger where tgrelid = 'files'::regclass"));
    }

    [Fact]
    public void QuotedNamesDomainsAndPartitionsWork()
    {
        Db.Run("""
            create domain lo as oid; create schema "a b";
            create table "a b"."F';"(id int primary key, "B ""x" lo) partition by range (id);
            create table low partition of "a b"."F';" for values from (0) to (10);
            create table high partition of "a b"."F';" for values from (10) to (20)
            """);
        Db.EnableLargeObjectCleanup("\"a b\".\"F';\"", "\"B \"\"x\"");
        Db.Run("insert into \"a b\".\"F';\" values (1, ?), (2, ?)", Content, Content);
        Db.Run("update \"a b\".\"F';\" set id = 11 where id = 1");
        Assert.Equal(2, Db.LargeObjects());
        Db.Run("delete from low");
        Assert.Equal(Content, Db.One<byte[]>("select \"B \"\"x\" from high"));
        Db.Run("truncate \"a b\".\"F';\"");
        Assert.Equal(0, Db.LargeObjects());
    }

    [Theory]
    [InlineData(IsolationLevel.ReadCommitted)]
    [InlineData(IsolationLevel.RepeatableRead)]
    public void ACopyCommittedDuringTheDeleteKeepsItsObject(IsolationLevel level)
    {
        CreateFiles();
        using (DbTransaction delete = Db.BeginTransaction(level))
        {
            Db.Run("delete from files");
            Connect().Run("insert into files select 2, body from files");
            if (level == IsolationLevel.ReadCommitted)
                delete.Commit();
            else
                Assert.Equal("40001", Assert.Throws<PostgresException>(delete.Commit).SqlState);
        }

        Assert.Equal(Content, Db.One<byte[]>("select body from files where id = 2"));
    }

    [Theory]
    [InlineData(IsolationLevel.ReadCommitted)]
    [InlineData(IsolationLevel.RepeatableRead)]
    public void ACopyThatCommitsAfterTheDeleteFailsRatherThanDangle(IsolationLevel level)
    {
        CreateFiles();
        using DbTransaction copy = Db.BeginTransaction(level);
        Db.Run("insert into files select 2, body from files");
        Connect().Run("delete from files");
        Assert.Equal("23503", Assert.Throws<PostgresException>(copy.Commit).SqlState);
        Assert.Equal(0, Db.One<int>("select count(*) from files"));
    }

    [Fact]
    public void AColumnOfAnotherTypeIsRefusedAndNothingInstalled()
    {
        Db.Run("create table files(id int primary key, body bytea)");
        Assert.Contains("no oid or lo column", Assert.Throws<LobDriverException>(() => Db.EnableLargeObjectCleanup("files", "body")).Message);
        Assert.Null(Db.One<string>("select to_regnamespace('lobdriver')::text"));
    }

    [Fact]
    public void ANewerVersionIsRefused()
    {
        CreateFiles();
        Db.Run("create or replace function lobdriver.cleanup_version() returns int4 language sql as 'select 2'");
        Assert.Equal(LobErrorCode.UnsupportedVersion, Assert.Throws<LobDriverException>(() => Db.EnableLargeObjectCleanup("files", "body")).Code);
    }

    [Fact]
    public void ADatabaseWithVersion1Works()
    {
        Db.Run(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "cleanup-v1.sql")));
        LobConnection db = Connect();
        Assert.Equal(Content, db.One<byte[]>("select body from files"));
        db.Run("create table more(body oid)");
        db.EnableLargeObjectCleanup("more", "body");
        db.Run("insert into more select body from files; delete from files");
        Assert.Equal(1, db.LargeObjects());
        db.Run("delete from more");
        Assert.Equal(0, db.LargeObjects());
    }

    private void CreateFiles()
    {
        Db.Run("create table files(id int primary key, body oid)");
        Db.EnableLargeObjectCleanup("files", "body");
        Db.Run("insert into files values (1, ?)", Content);
    }
}
