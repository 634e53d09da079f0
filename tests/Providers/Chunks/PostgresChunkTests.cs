using System.Data;
using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.ProviderTests;

public sealed class PostgresChunkTests : PostgresTest
{
    // A built-in role, so that no test leaves one behind in the cluster.
    private const string Role = "pg_signal_backend";

    private static readonly byte[] Content = [.. Enumerable.Range(0, 300_000).Select(i => (byte)(i % 251))];

    [Fact]
    public void VersionOneOpensWhole()
    {
        Db.Run(File.ReadAllText(FormatFixture.PathOf("chunks-v1.sql")));
        FormatFixture.AssertOpensWhole(Connect(options: FormatFixture.Options));
    }

    [Fact]
    public void VersionTwoOpensWhole()
    {
        Db.Run(File.ReadAllText(FormatFixture.PathOf("chunks-v2.sql")));
        RetentionFixture.AssertOpensWhole(options => Connect(options: options));

        LobConnection tenant = Connect();
        tenant.Run($"set role {Role}; insert into files (id, note) values (2, ?)", "a tenant's");
        Assert.Equal("a tenant's", tenant.One<string>("select note from files where id = 2"));
    }

    [Fact]
    public void VersionOneUpgrades()
    {
        Db.Run(File.ReadAllText(FormatFixture.PathOf("chunks-v1.sql")));
        LobConnection db = Connect(options: FormatFixture.Options);
        FormatFixture.AssertUpgrades(db, "lobdriver.store");
        Assert.Equal(4, db.One<int>("select count(*) from pg_trigger where tgrelid = 'files'::regclass and tgenabled = 'A'"));
    }

    [Fact]
    public void ARoleThatCannotUpgradeGoesOnWithVersionOne()
    {
        Db.Run(File.ReadAllText(FormatFixture.PathOf("chunks-v1.sql")));
        Db.Run($"alter table public.files owner to {Role}; grant usage on schema lobdriver to {Role}; grant select on all tables in schema lobdriver to {Role}");
        LobConnection db = Connect(options: FormatFixture.Options);
        db.Run($"set role {Role}");
        Assert.Equal("中中中", db.One<string>("select note from files where id = 2"));
        Assert.True(db.ChunkedLobs.Verify().IsClean);

        Db.Run($"grant insert, update, delete on all tables in schema lobdriver to {Role}; grant execute on function lobdriver.follow_row() to {Role}");
        Action[] needingVersionTwo = [() => db.ChunkedLobs.Upgrade(), () => db.ChunkedLobs.SetOptions("files", "note", new() { Retention = TimeSpan.Zero })];
        Assert.All(needingVersionTwo, call => Assert.Contains("Have their owner", Assert.Throws<InvalidOperationException>(call).Message, StringComparison.Ordinal));
        Assert.Equal(0, db.ChunkedLobs.Vacuum());
        FormatFixture.AssertOpensWhole(db);
        Assert.Equal(1, db.One<int>("select version from lobdriver.store"));

        // The connection that knows version 1 goes on after another has upgraded.
        Assert.True(Db.ChunkedLobs.Upgrade());
        db.Run("insert into files (id, body) values (1, ?)", Content);
        db.ChunkedLobs.SetOptions("files", "body", new() { Retention = TimeSpan.Zero });
        db.Run("delete from files");
        Assert.Single(db.ChunkedLobs.ListRetained());
    }

    [Fact]
    public void PartitionsSpreadTheChunksByLob()
    {
        Db.ChunkedLobs.CreateTables(partitions: 3);
        CreateFiles(Db, rows: 40);
        Db.One<Blob>("select body from files where id = 1").SetBytes(200_000, [1]);
        Assert.Equal(3, Db.One<int>("select count(distinct tableoid) from lobdriver.chunks"));
        Assert.Equal(40, Db.One<int>("select count(distinct (tableoid, lob)) from lobdriver.chunks"));
        Assert.Equal(Content, Db.One<byte[]>("select body from files where id = 2"));

        Db.Run("delete from files where id > 20; truncate files");
        Assert.Equal(80, Db.ChunkedLobs.Vacuum());
    }

    [Fact]
    public void AStreamingReplicaReads()
    {
        Assert.SkipUnless(ThrowawayCluster.IsSupported, "A replica needs PostgreSQL's server binaries.");
        using var primary = ThrowawayCluster.Create();
        using var replica = primary.CreateReplica();
        using LobConnection writer = new NpgsqlConnection(primary.ConnectionString).WithLobs(FormatFixture.Options);
        using LobConnection reader = new NpgsqlConnection(replica.ConnectionString).WithLobs(FormatFixture.Options);
        writer.Open();
        reader.Open();
        writer.Run("alter system set synchronous_standby_names = '*'; select pg_reload_conf(); set synchronous_commit = remote_apply");
        while (writer.One<int>("select count(*) from pg_stat_replication where sync_state = 'sync'") == 0)
            Thread.Sleep(20);

        CreateFiles(writer, rows: 2);
        writer.ChunkedLobs.ConvertToChunked("files", "body", new() { Compress = true, KeyId = "fixture" });
        writer.Run("create view shown as select * from files");
        Assert.True(reader.One<bool>("select pg_is_in_recovery()"));
        Blob blob = reader.One<Blob>("select body from files where id = 1");
        using var streamed = new MemoryStream();
        blob.GetBinaryStream().CopyTo(streamed);
        Assert.Equal(Content, streamed.ToArray());
        Assert.Equal(Content, reader.One<byte[]>("select body from shown where id = 2"));

        writer.One<Blob>("select body from files where id = 1").Append([255]);
        using (reader.BeginTransaction())
        {
            Assert.Equal(Content.Length + 1, blob.Position([255]));
            Assert.Equal([2], LobArray.Read([new BlobRead(blob, Content.Length, new byte[9])]));
            Assert.True(reader.ChunkedLobs.Verify().IsClean);
        }

        Assert.Equal("25006", Assert.Throws<LobDriverException>(() => blob.Append([1])).SqlState);
    }

    [Fact]
    public void TheDocumentedGrantsAreEnough()
    {
        CreateFiles(Db, rows: 2);
        Db.Run($"grant all on files to {Role}; set role {Role}; delete from files where id = 2");
        Assert.Equal(LobErrorCode.InvalidSql, Assert.Throws<LobDriverException>(() => Db.One<byte[]>("select body from files")).Code);

        Db.Run($"reset role; grant select on all tables in schema lobdriver to {Role}; set role {Role}");
        Assert.Equal(Content, Db.One<byte[]>("select body from files"));

        Db.Run($"reset role; grant insert, update on all tables in schema lobdriver to {Role}; set role {Role}");
        Db.Run("insert into files values (2, ?)", new MemoryStream(Content));
        Db.One<Blob>("select body from files where id = 1").Truncate(2);
        Db.Run("reset role");
        Assert.Equal((true, 6), (Db.ChunkedLobs.Verify().IsClean, Db.ChunkedLobs.Verify().Chunks));
    }

    [Fact]
    public void AVacuumThatCouldMissRowsRefuses()
    {
        CreateFiles(Db, rows: 1);
        using (Db.BeginTransaction(IsolationLevel.RepeatableRead))
            Assert.Throws<InvalidOperationException>(() => Db.ChunkedLobs.Vacuum());

        Db.Run($"alter table files enable row level security; grant all on all tables in schema public, lobdriver to {Role}; set role {Role}");
        Assert.Contains("row-level security", Assert.Throws<InvalidOperationException>(() => Db.ChunkedLobs.Vacuum()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AConversionThatCouldMissRowsRefuses()
    {
        CreateFiles(Db, rows: 2);
        Action[] changes = [() => Db.ChunkedLobs.ConvertToNative("files", "body"), () => Db.ChunkedLobs.ConvertToInline("files", "body"), () => Db.ChunkedLobs.ConvertToChunked("files", "body")];
        using (Db.BeginTransaction(IsolationLevel.RepeatableRead))
            Assert.All(changes, change => Assert.Contains("read committed", Assert.Throws<InvalidOperationException>(change).Message, StringComparison.Ordinal));

        Db.Run($"""
            alter table files enable row level security, force row level security, owner to {Role}; create policy one on files using (id = 1);
            grant all on all tables in schema lobdriver to {Role}; set role {Role}
            """);
        Assert.All(changes, change => Assert.Contains("row-level security", Assert.Throws<InvalidOperationException>(change).Message, StringComparison.Ordinal));
    }

    [Fact]
    public void WhatABeforeTriggerAssignsIsCounted()
    {
        CreateFiles(Db, rows: 1);
        Db.ChunkedLobs.AddBlobColumn("files", "previous");
        AddUpdateTrigger("new.previous := old.body; return new");
        Db.Run("update files set body = ?", new byte[] { 1 });
        Assert.Equal(Content, Db.One<byte[]>("select previous from files"));
        Assert.True(Db.ChunkedLobs.Verify().IsClean);
    }

    [Fact]
    public void ATriggerThatUndoesWritesStopsAConversion()
    {
        CreateFiles(Db, rows: 1);
        AddUpdateTrigger("return old");
        Assert.Throws<LobDriverException>(() => Db.ChunkedLobs.ConvertToInline("files", "body"));
        Assert.Throws<LobDriverException>(() => Db.ChunkedLobs.ConvertToNative("files", "body"));
        Assert.Throws<LobDriverException>(() => Db.ChunkedLobs.ConvertToChunked("files", "body", new() { Compress = true }));
        Assert.Equal(Content, Db.One<byte[]>("select body from files"));
    }

    [Fact]
    public void ALaterChildTableStopsWrites()
    {
        CreateFiles(Db, rows: 1);
        Db.Run("create table child () inherits (files); insert into child values (2, 'old')");
        Assert.Throws<InvalidOperationException>(() => Db.Run("update files set body = ?", Content));
        Assert.False(Db.One<Blob>("select body from files where id = 2").CanWrite);
        Assert.Equal(Content, Db.One<byte[]>("select body from files where id = 1"));
    }

    [Fact]
    public void DeferredKeysAndCleanupDoNotStopAConversion()
    {
        Db.Run("create table files (id int primary key, parent int references files deferrable initially deferred, body oid, short varchar(20))");
        Db.EnableLargeObjectCleanup("files", "body");
        Db.Run("insert into files values (1, 1, ?)", Content);
        Db.ChunkedLobs.ConvertToChunked("files", "body");
        Assert.Equal(0, Db.LargeObjects());
        Db.ChunkedLobs.ConvertToNative("files", "body");
        Assert.Equal(Content, Db.One<byte[]>("select body from files"));
        Assert.Contains("68 characters", Assert.Throws<InvalidOperationException>(() => Db.ChunkedLobs.ConvertToChunked("files", "short")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ASnapshotKeepsReadingItsVersion()
    {
        CreateFiles(Db, rows: 1);
        using var snapshot = Db.BeginTransaction(IsolationLevel.RepeatableRead);
        Blob blob = Db.One<Blob>("select body from files");
        Connect().Run("delete from files");
        Assert.Equal(Content, blob.GetBytes(1, Content.Length));
        Assert.Equal(LobErrorCode.Conflict, Assert.Throws<LobDriverException>(() => Db.Run("insert into files values (2, ?)", blob)).Code);
    }

    [Fact]
    public void RowsSwapValuesAndMoveBetweenPartitions()
    {
        Db.Run("create table files (id int primary key) partition by range (id); create table low partition of files for values from (0) to (9); create table high partition of files default");
        Db.ChunkedLobs.AddClobColumn("files", "body");
        Db.Run("insert into files values (1, ?), (2, ?)", "one", "two");
        Db.Run("update files f set body = (select body from files where id = 3 - f.id); update files set id = id + 8");
        Assert.Equal(("two", "one"), (Db.One<string>("select body from high where id = 9"), Db.One<string>("select body from files where id = 10")));
        Assert.Equal((true, 4), (Db.ChunkedLobs.Verify().IsClean, Db.ChunkedLobs.Verify().Chunks));
    }

    [Theory]
    [InlineData("create temporary table files (id int primary key)")]
    [InlineData("create table files (id int primary key); create table child () inherits (files)")]
    public void TablesWhoseRowsCouldEscapeTheTriggerAreRefused(string sql)
    {
        Db.Run(sql);
        Assert.Throws<InvalidOperationException>(() => Db.ChunkedLobs.AddBlobColumn("files", "body"));
    }

    [Fact]
    public void AnotherProcessNoticesAConversion()
    {
        // Another connection string has descriptions of its own.
        using LobConnection other = new NpgsqlConnection($"{Database.ConnectionString};Application Name=other;Pooling=false").WithLobs(FormatFixture.Options);
        other.Open();
        other.Run("create table files (id int primary key, body bytea); insert into files values (1, ?)", Content);
        using PreparedStatement insert = other.Bind("insert into files values (2, ?)", Content);
        Connect(options: FormatFixture.Options).ChunkedLobs.ConvertToChunked("files", "body", new() { KeyId = "fixture" });

        insert.ExecuteUpdate();
        Assert.Equal(Content, other.One<byte[]>("select body from files where id = 2"));
    }

    private static void CreateFiles(LobConnection db, int rows)
    {
        db.Run("create table files (id int primary key)");
        db.ChunkedLobs.AddBlobColumn("files", "body");
        for (int id = 1; id <= rows; id++)
            db.Run("insert into files values (?, ?)", id, Content);
    }

    private void AddUpdateTrigger(string body) =>
        Db.Run($"create function meddle() returns trigger language plpgsql as 'begin {body}; end'; create trigger meddle before update on files for each row execute function meddle()");
}
