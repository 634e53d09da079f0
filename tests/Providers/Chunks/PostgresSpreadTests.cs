using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.ProviderTests;

/// <summary>Adding and removing servers. Other databases of the same cluster stand for them; the fault run stops real ones.</summary>
public sealed class PostgresSpreadTests : PostgresTest
{
    private const int Values = 40;

    [Fact]
    public async Task ServersComeAndGoWithoutALoss()
    {
        ScratchDatabase[] shards = [CreateShard(), CreateShard(), CreateShard()];
        CreateFiles();
        LobConnection earlier = Connect();
        AssertWhole(earlier);
        ChunkReport before = Db.ChunkedLobs.Verify();

        Db.SpreadChunks(shards[..2].Select(shard => shard.ConnectionString));
        Assert.Equal(Values, Db.One<int>("select count(*) from lobdriver.chunks"));
        Assert.Equal([12, 12, 0], shards.Select(TablesOn));
        AssertWhole(earlier);

        await Db.SpreadChunksAsync(shards.Select(shard => shard.ConnectionString), TestContext.Current.CancellationToken);
        Assert.Equal([8, 8, 8], shards.Select(TablesOn));
        string layout = Layout();
        Db.SpreadChunks(shards.Reverse().Select(shard => shard.ConnectionString));
        Assert.Equal(layout, Layout());

        Db.SpreadChunks([shards[2].ConnectionString]);
        Assert.Equal((24, 1), (TablesOn(shards[2]), Db.One<int>("select count(*) from pg_foreign_server")));
        AssertWhole(earlier);
        Assert.Equal(before, Db.ChunkedLobs.Verify());
    }

    [Fact]
    public void OnlyACommittedVacuumDeletesOnAServer()
    {
        string shard = CreateShard().ConnectionString;
        CreateFiles();
        Db.SpreadChunks([shard]);
        using (Db.BeginTransaction())
        {
            Db.Run("delete from files");
            Db.ChunkedLobs.Vacuum();
        }

        Db.Run("delete from files where id > 1");
        Assert.Equal(2 * Values, FarChunks());
        Db.ChunkedLobs.Vacuum();
        Assert.Equal(2, FarChunks());
        Assert.Equal(Content(1), Db.One<byte[]>("select body from files"));
    }

    [Fact]
    public void ACopyOfTheDatabaseLeavesTheOriginalsChunksAlone()
    {
        string shard = CreateShard().ConnectionString;
        ScratchDatabase clone = CreateDatabase();
        CreateFiles();
        Db.SpreadChunks([shard]);
        (string original, string copy) = (Db.Database, new NpgsqlConnectionStringBuilder(clone.ConnectionString).Database!);
        Db.Close();
        NpgsqlConnection.ClearPool(Db.Unwrap<NpgsqlConnection>());
        using (LobConnection server = new NpgsqlConnection(PostgresServer.Shared.ConnectionString).WithLobs())
        {
            server.Open();
            server.Run($"drop database {copy}");
            server.Run($"create database {copy} template {original}");
        }

        LobConnection staging = Connect(clone);
        staging.Run("delete from files where id > 1; insert into files values (2, ?)", Content(2));
        Connect().ChunkedLobs.Vacuum();
        Assert.Equal(Content(2), staging.One<byte[]>("select body from files where id = 2"));
        Assert.Contains("is a copy", Assert.Throws<InvalidOperationException>(() => staging.ChunkedLobs.Vacuum()).Message, StringComparison.Ordinal);
        staging.SpreadChunks([shard]);
        staging.ChunkedLobs.Vacuum();
        Assert.Equal(Content(1), staging.One<byte[]>("select body from files where id = 1"));
        Assert.Equal(4, staging.One<int>("select count(*) from lobdriver.far_chunks"));

        // A database that has only changed its identity, as pg_upgrade does, takes its tables back.
        LobConnection upgraded = Connect();
        upgraded.Run("update lobdriver.far_home set home = 'an earlier cluster'");
        string remedy = Assert.Throws<InvalidOperationException>(() => upgraded.ChunkedLobs.Vacuum()).Message.Split("run: ")[1];
        upgraded.Run(remedy);
        Assert.Equal(0, upgraded.ChunkedLobs.Vacuum());
        AssertWhole(upgraded);
    }

    [Fact]
    public void AValueNewerThanTheTransactionsViewOfItsServerIsAConflict()
    {
        string shard = CreateShard().ConnectionString;
        CreateFiles();
        Db.SpreadChunks([shard]);
        using (Db.BeginTransaction())
        {
            Assert.Equal(Content(1), Db.One<byte[]>("select body from files where id = 1"));
            Connect().Run("update files set body = ? where id = 2", Content(99));
            LobDriverException conflict = Assert.Throws<LobDriverException>(() => Db.One<byte[]>("select body from files where id = 2"));
            Assert.Equal((LobErrorCode.Conflict, true), (conflict.Code, conflict.IsTransient));
        }

        Assert.Equal(Content(99), Db.One<byte[]>("select body from files where id = 2"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TenantsAndOlderGrantsReachTheServers(bool grantsFirst)
    {
        string shard = CreateShard().ConnectionString;
        (ScratchRole tenant, ScratchRole trusted) = (CreateRole(), CreateRole());
        CreateFiles();
        Db.Run($"grant select, update on files to {tenant.Name}, {trusted.Name}; grant select, insert, update on all tables in schema lobdriver to {trusted.Name}");
        Db.Run($"alter default privileges grant select, insert, update, delete on tables to {tenant.Name}");
        Action[] steps = [() => Db.GrantChunkAccess(tenant.Name), () => Db.SpreadChunks([shard])];
        Array.ForEach(grantsFirst ? steps : [.. steps.Reverse()], step => step());

        foreach (LobConnection db in (LobConnection[])[ConnectAs(tenant), ConnectAs(trusted)])
        {
            db.Run("update files set body = ? where id = 1", Content(1)[..^1]);
            db.One<Blob>("select body from files where id = 1").Append(Content(1).AsSpan(^1));
            AssertWhole(db);
        }

        foreach (string table in (string[])["far_chunks", "far_chunks_0", "far_unused", "far_home"])
            Assert.Equal("42501", Assert.Throws<LobDriverException>(() => ConnectAs(tenant).One<int>($"select count(*) from lobdriver.{table}")).SqlState);
    }

    [Fact]
    public void BadCallsChangeNothing()
    {
        string shard = CreateShard().ConnectionString;
        Assert.Contains("missing", Assert.Throws<InvalidOperationException>(() => Db.SpreadChunks([shard])).Message, StringComparison.Ordinal);
        CreateFiles();
        Assert.All((string[][])[[], [shard, shard], ["Host=127.0.0.1"]], servers => Assert.Throws<ArgumentException>(() => Db.SpreadChunks(servers)));
        using (Db.BeginTransaction())
            Assert.Contains("outside", Assert.Throws<InvalidOperationException>(() => Db.SpreadChunks([shard])).Message, StringComparison.Ordinal);
        Assert.Contains("does not exist", Assert.Throws<LobDriverException>(() => Db.SpreadChunks([shard, $"{shard};Database=nowhere"])).Message, StringComparison.Ordinal);

        Assert.Equal(0, Db.One<int>("select count(*) from pg_foreign_server"));

        Db.SpreadChunks([shard]);
        Assert.Throws<LobDriverException>(() => Db.SpreadChunks([$"{shard};Username=nobody_at_all"]));
        AssertWhole(Db);
    }

    [Fact]
    public async Task AMoveThatWaitsForAReaderLetsWritersPass()
    {
        string[] shards = [CreateShard().ConnectionString, CreateShard().ConnectionString];
        CreateFiles();
        Db.SpreadChunks(shards[..1]);
        (LobConnection reader, LobConnection writer) = (Connect(), Connect());
        Task move;
        using (reader.BeginTransaction())
        {
            AssertWhole(reader);
            move = Db.SpreadChunksAsync(shards, TestContext.Current.CancellationToken);
            Assert.True(SpinWait.SpinUntil(() => writer.One<bool>("select exists (select from pg_locks where not granted and relation = 'lobdriver.far_chunks'::regclass)"), TimeSpan.FromMinutes(1)));
            writer.Run("update files set body = ? where id = 1", Content(1));
            Assert.False(move.IsCompleted);
        }

        await move;
        AssertWhole(writer);
    }

    [Fact]
    public void ACrashUnderAsynchronousCommitLosesNoChunk()
    {
        Assert.SkipUnless(ThrowawayCluster.IsSupported, "Crashing a server needs PostgreSQL's server binaries.");
        using var main = ThrowawayCluster.Create("synchronous_commit = off", "wal_writer_delay = 10s");
        using var other = ThrowawayCluster.Create();
        string[] shards = [other.ConnectionString, other.CreateDatabase().ConnectionString];
        using LobConnection db = new NpgsqlConnection(main.ConnectionString).WithLobs();
        db.Open();
        CreateFiles(db);
        db.SpreadChunks(shards[..1]);
        db.SpreadChunks(shards);
        Crash();
        AssertWhole(db);

        db.Run("delete from files where id > 20");
        db.ChunkedLobs.Vacuum();
        Crash();
        Assert.Equal((true, 60), (db.ChunkedLobs.Verify().IsClean, db.ChunkedLobs.Verify().Chunks));

        void Crash()
        {
            db.Close();
            main.Stop(immediate: true);
            main.Start();
            db.Open();
        }
    }

    private static byte[] Content(int id) => [.. Enumerable.Range(id, 140_000).Select(i => (byte)((i % 251) + 1))];

    private static void AssertWhole(LobConnection db) =>
        Assert.All(Enumerable.Range(1, Values), id => Assert.True(Content(id).AsSpan().SequenceEqual(db.One<byte[]>("select body from files where id = ?", id))));

    private ScratchDatabase CreateShard()
    {
        ScratchDatabase shard = CreateDatabase();
        int ownPort = Db.One<int>("select inet_server_port()");
        Assert.SkipUnless(new NpgsqlConnectionStringBuilder(shard.ConnectionString).Port == ownPort, "The server has another address for itself, as in a container.");
        return shard;
    }

    private int TablesOn(ScratchDatabase shard) => Connect(shard).One<int>("select count(*) from pg_tables where starts_with(tablename, 'lobdriver_')");

    private int FarChunks() => Db.One<int>("select count(*) from lobdriver.far_chunks");

    private string Layout() => Db.One<string>("select string_agg(ftoptions::text, ' ' order by ftrelid) from pg_foreign_table");

    private void CreateFiles(LobConnection? db = null)
    {
        db ??= Db;
        db.Run("create table files (id int primary key)");
        db.ChunkedLobs.AddBlobColumn("files", "body");
        for (int id = 1; id <= Values; id++)
            db.Run("insert into files values (?, ?)", id, Content(id));
    }
}
