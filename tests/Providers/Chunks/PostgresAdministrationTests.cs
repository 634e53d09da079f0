using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.ProviderTests;

/// <summary>Chunked columns under what only a PostgreSQL administrator does. None has a retention unless the test says so.</summary>
public sealed class PostgresAdministrationTests : PostgresTest
{
    private static readonly ChunkedLobOptions Retained = new() { Retention = TimeSpan.Zero };

    [Theory]
    [ClassData(typeof(AdministrationSeeds))]
    public void WithRetentionNoCommittedValueIsLost(int seed) =>
        new Administration(Connect(options: Administration.Options), Connect(), isSqlite: false, seed).Run();

    [Theory]
    [InlineData("enable trigger user")]
    [InlineData("enable always trigger FIRST, enable always trigger FIRST_update")]
    public void ValuesWrittenWhileTriggersAreDisabledStay(string enabling)
    {
        CreateDocs();
        string first = Db.One<string>("select min(tgname::text) from pg_trigger where tgrelid = 'docs'::regclass");
        using (var transaction = Db.BeginTransaction())
        {
            Db.Run("alter table docs disable trigger user");
            Db.Run("insert into docs values (2, ?)", "two");
            Db.One<Clob>("select body from docs where id = 1").Append(" more");
            Db.Run("insert into docs values (3, ?)", Db.One<Clob>("select body from docs where id = 1"));
            Db.Run($"alter table docs {enabling.Replace("FIRST", first, StringComparison.Ordinal)}");
            transaction.Commit();
        }

        Db.Run("delete from docs where id = 1");
        Assert.Equal(("two", "one more"), (Body(2), Body(3)));
        Db.ChunkedLobs.Vacuum();
        Assert.Equal(("two", "one more"), (Body(2), Body(3)));
        Assert.Equal(new ChunkReport(0, 0, 0, 4, 0), Db.ChunkedLobs.Verify() with { StoredBytes = 0 });
    }

    [Theory]
    [InlineData("alter table docs disable trigger user", "select 1")]
    [InlineData("alter table docs disable trigger user", "alter table docs enable trigger user")]
    [InlineData("alter table docs disable trigger all; alter table lobdriver.pending disable trigger all", "alter table docs enable trigger all; alter table lobdriver.pending enable trigger all")]
    public void ACopyMadeWhileTriggersAreDisabledOutlivesItsSource(string before, string after)
    {
        CreateDocs();
        Db.Run("create table other (id int primary key)");
        Db.ChunkedLobs.AddClobColumn("other", "body");
        Db.Run("insert into other values (1, ?)", "other");
        Db.Run($"{before}; insert into docs select 2, body from other; {after}");
        Assert.Contains(Db.ChunkedLobs.Verify().Findings, finding => finding is { Kind: ChunkFindingKind.DisabledTriggers, Table: "docs", Column: "body", IsFault: true });

        Db.Run("delete from other");
        Db.ChunkedLobs.Vacuum();
        Assert.Equal("other", Body(2));

        // Once the triggers are on and a vacuum has counted, values go with their rows again.
        Db.Run("alter table docs enable trigger user");
        Db.ChunkedLobs.Vacuum();
        Db.Run("delete from docs where id = 1");
        Assert.Equal((true, 2), (Db.ChunkedLobs.Verify().IsClean, Db.ChunkedLobs.Verify().Chunks));
    }

    [Fact]
    public void RenewingLapsedTriggersKeepsUncountedCopies()
    {
        CreateDocs();
        Db.Run("alter table docs disable trigger user; insert into docs select 2, body from docs; alter table docs enable trigger user");
        Db.ChunkedLobs.SetOptions("docs", "body", new());
        Db.Run("delete from docs where id = 1");
        Assert.Equal("one", Body(2));
    }

    [Fact]
    public void ADroppedTriggerLosesNothingAndComesBack()
    {
        CreateDocs();
        Db.Run($"drop trigger {Db.One<string>("select max(tgname::text) from pg_trigger where tgrelid = 'docs'::regclass")} on docs");
        Db.Run("update docs set body = ?", "new");
        Assert.Equal("new", Body(1));
        Assert.Equal(2, Db.ChunkedLobs.Vacuum());
        Assert.True(Db.ChunkedLobs.Verify().IsClean);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ACopyInTheReplicaRoleIsCounted(bool isPartitioned)
    {
        CreateDocs(isPartitioned);
        if (isPartitioned)
            Db.Run("create table later partition of docs for values from (20) to (30)");
        Db.Run("set session_replication_role = replica; insert into docs select 22, body from docs; reset session_replication_role; delete from docs where id = 1");
        Assert.Equal("one", Body(22));
        Db.Run("delete from docs");
        Assert.Equal(new ChunkReport(0, 0, 0, 0, 0), Db.ChunkedLobs.Verify());
    }

    [Fact]
    public void ADetachedPartitionKeepsAValueThatItShared()
    {
        CreateDocs(isPartitioned: true);
        Db.Run("insert into docs select 11, body from docs; alter table docs detach partition high");
        Db.ChunkedLobs.Vacuum();
        Db.Run("delete from docs");
        Db.ChunkedLobs.Vacuum();
        Assert.Equal("one", Db.One<string>("select body from high"));
    }

    [Theory]
    [InlineData("select 1", "may not read")]
    [InlineData("alter table backup enable row level security, force row level security, owner to OWNER", "row-level security")]
    public void AVacuumThatCannotSeeACopyFreesNothing(string hiding, string reason)
    {
        ScratchRole owner = CreateRole();
        Db.Run($"create schema lobdriver authorization {owner.Name}; grant create on schema public to {owner.Name}; set role {owner.Name}");
        CreateDocs(options: Retained);
        Db.Run($"reset role; create table backup as select * from docs; {hiding.Replace("OWNER", owner.Name, StringComparison.Ordinal)}; set role {owner.Name}");
        Assert.Equal(0, Db.ChunkedLobs.Vacuum());

        Db.Run("delete from docs");
        string message = Assert.Throws<InvalidOperationException>(() => Db.ChunkedLobs.Vacuum()).Message;
        Assert.Contains("backup.body", message, StringComparison.Ordinal);
        Assert.Contains(reason, message, StringComparison.Ordinal);
        Assert.Equal(ChunkFindingKind.NotSearched, Assert.Single(Db.ChunkedLobs.Verify().Findings).Kind);
        Db.Run("reset role");
        Assert.Equal("one", Db.One<string>("select body from backup"));
    }

    [Theory]
    [InlineData("create table copy as select to_jsonb(d) as image from docs d")]
    [InlineData("create table copy as select to_json(d) as image from docs d")]
    [InlineData("create table copy as select d as image from docs d")]
    [InlineData("create table copy as select d::text::varchar(400) as image from docs d")]
    [InlineData("create table copy as select array[body] as texts, array[picture] as pictures from docs")]
    [InlineData("create table copy as select xmlforest(body, picture) as image from docs")]
    [InlineData("create table copy as select body, to_json(encode(picture, 'base64')) as image from docs")]
    [InlineData("create table copy as select body, translate(encode(picture, 'base64'), chr(10), '')::bytea as image from docs")]
    [InlineData("create materialized view copy as select * from docs")]
    [InlineData("create temporary table copy as select * from docs")]
    [InlineData("create table parent (body text, picture bytea); create table copy () inherits (parent); insert into copy select body, picture from docs")]
    public void AVacuumFindsPointersInAnyForm(string copying)
    {
        CreateDocs(options: Retained);
        Db.ChunkedLobs.AddBlobColumn("docs", "picture", Retained);
        Db.Run("update docs set picture = ?", new byte[] { 1 });
        Db.Run($"{copying}; delete from docs");
        Assert.Equal(0, Db.ChunkedLobs.Vacuum());
        Db.Run(copying.Contains("view", StringComparison.Ordinal) ? "drop materialized view copy" : "drop table copy");
        Assert.Equal(4, Db.ChunkedLobs.Vacuum());
    }

    [Fact]
    public void APendingDetachStopsAVacuum()
    {
        CreateDocs(isPartitioned: true);
        LobConnection reader = Connect();
        using (reader.BeginTransaction())
        {
            reader.One<int>("select count(*) from docs");
            Db.Run("set lock_timeout = '50ms'");
            Assert.Throws<LobDriverException>(() => Db.Run("alter table docs detach partition low concurrently"));
        }

        Assert.Contains("FINALIZE", Assert.Throws<InvalidOperationException>(() => Db.ChunkedLobs.Vacuum()).Message, StringComparison.Ordinal);
        Assert.Equal("one", Db.One<string>("select body from low"));
    }

    [Fact]
    public void AVacuumGivesWayToAMigration()
    {
        CreateDocs(options: Retained);
        Db.Run("create table other (note text); delete from docs");
        LobConnection migration = Connect();
        using var transaction = migration.BeginTransaction();
        migration.Run("alter table other add more int");
        Assert.Equal("55P03", Assert.Throws<LobDriverException>(() => Db.ChunkedLobs.Vacuum()).SqlState);
    }

    [Fact]
    public void ATableRestoredBesideItsOriginalLeavesItTheRetention()
    {
        CreateDocs(options: Retained);
        string triggers = Db.One<string>("select string_agg(pg_get_triggerdef(oid), ';') from pg_trigger where tgrelid = 'docs'::regclass");
        Db.Run($"alter table docs rename to old_docs; create table docs (id int, body text); {triggers}");
        Db.ChunkedLobs.DropColumn("old_docs", "body");
        Assert.Equal(Retained, Db.ChunkedLobs.GetOptions("docs", "body"));
    }

    [Fact]
    public void AVacuumSearchesMoreColumnsThanOneQueryTakes()
    {
        CreateDocs(options: Retained);
        Db.Run($"create table wide ({string.Join(", ", Enumerable.Range(0, 130).Select(n => $"\"it's \\{n}\" text"))})");
        Db.Run("insert into wide (\"it's \\129\") select body from docs; delete from docs");
        Assert.Equal(0, Db.ChunkedLobs.Vacuum());
        Assert.Equal("it's \\129", Assert.Single(Db.ChunkedLobs.Verify().Findings).Column);
    }

    [Fact]
    public void AVacuumSparesWhatAnOpenTransactionHasCopied()
    {
        CreateDocs(options: Retained);
        Db.Run("create table backup (body text)");
        LobConnection other = Connect();
        using (var transaction = other.BeginTransaction())
        {
            other.Run("insert into backup select body from docs");
            Db.Run("delete from docs");
            Assert.Equal((0, 0), (Db.ChunkedLobs.Vacuum(), Db.ChunkedLobs.Vacuum()));
            transaction.Commit();
        }

        Db.ChunkedLobs.Vacuum();
        Assert.Equal("one", Db.One<string>("select body from backup"));
    }

    [Fact]
    public void AVacuumFreesOnAServerThatIsNeverIdle()
    {
        CreateDocs(options: Retained);
        Db.Run("delete from docs");
        List<long> removed = [];
        LobConnection other = Connect();
        for (int run = 0; run < 2; run++)
        {
            using var transaction = other.BeginTransaction();
            other.Run("insert into docs values (9, null)");
            removed.Add(Db.ChunkedLobs.Vacuum());
        }

        Assert.Equal([0, 2], removed);
    }

    [Fact]
    public void AnotherSessionsTemporaryCopyStopsAVacuum()
    {
        CreateDocs(options: Retained);
        Connect().Run("create temporary table copy as select * from docs");
        Db.Run("delete from docs");
        Assert.Contains("another session", Assert.Throws<InvalidOperationException>(() => Db.ChunkedLobs.Vacuum()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AVacuumBesideWritersNeverDeadlocks()
    {
        CreateDocs();
        using var stop = new CancellationTokenSource();
        Task[] writers = [.. Enumerable.Range(2, 2).Select(id => (Id: id, Db: Connect())).ToArray().Select(each => Task.Run(() => Write(each.Db, each.Id)))];
        for (int run = 0; run < 40; run++)
            await Db.ChunkedLobs.VacuumAsync(TestContext.Current.CancellationToken);
        await stop.CancelAsync();
        await Task.WhenAll(writers);
        Assert.True(Db.ChunkedLobs.Verify().IsClean);

        void Write(LobConnection db, int id)
        {
            while (!stop.IsCancellationRequested)
            {
                db.Run("insert into docs values (?, ?)", id, "value");
                db.Run("delete from docs where id = ?", id);
            }
        }
    }

    [Fact]
    public void AVacuumLeavesTheCallersSettings()
    {
        CreateDocs();
        using var transaction = Db.BeginTransaction();
        Db.ChunkedLobs.Vacuum();
        Assert.Equal("on", Db.One<string>("show enable_nestloop"));
    }

    [Fact]
    public void AVacuumOnStaleStatisticsReadsEachNodeOnlyAFewTimes()
    {
        const int Values = 1000;
        CreateDocs();
        Db.Run("delete from docs; analyze; alter table lobdriver.nodes set (autovacuum_enabled = off)");
        using (PreparedStatement insert = Db.PrepareStatement("insert into docs values (?, ?)"))
        {
            for (int id = 0; id < Values; id++)
            {
                insert.SetInt32(1, id);
                insert.SetString(2, "value");
                insert.AddBatch();
            }

            insert.ExecuteBatch();
        }

        Db.Run("truncate docs");
        LobConnection fresh = Connect();
        using var transaction = fresh.BeginTransaction();
        Assert.Equal(2 * Values, fresh.ChunkedLobs.Vacuum());
        Assert.InRange(fresh.One<long>("select seq_tup_read + idx_tup_fetch from pg_stat_xact_user_tables where relname = 'nodes'"), Values, 100 * Values);
    }

    [Fact]
    public void ATransactionUpdatesANodeOnceForAnyNumberOfCopies()
    {
        CreateDocs();
        using var transaction = Db.BeginTransaction();
        const string Updates = "select pg_stat_get_xact_tuples_updated('lobdriver.nodes'::regclass)";
        long before = Db.One<long>(Updates);
        Db.Run("insert into docs select n, body from docs, generate_series(2, 500) n");
        Assert.Equal(1, Db.One<long>(Updates) - before);
        Assert.True(Db.ChunkedLobs.Verify().IsClean);
    }

    [Fact]
    public void LogicalReplicationCarriesValuesAndCounts()
    {
        Assert.SkipUnless(ThrowawayCluster.IsSupported, "A publisher needs PostgreSQL's server binaries.");
        using var source = ThrowawayCluster.Create("wal_level = logical");
        using var target = ThrowawayCluster.Create();
        using LobConnection publisher = Open(source), subscriber = Open(target);
        foreach (LobConnection db in (LobConnection[])[publisher, subscriber])
        {
            db.Run("create table docs (id int primary key)");
            db.ChunkedLobs.AddClobColumn("docs", "body");
        }

        publisher.Run("insert into docs values (1, ?)", "copied at the start");
        publisher.Run("create publication everything for table docs, lobdriver.store, lobdriver.columns, lobdriver.nodes, lobdriver.chunks");
        subscriber.Run("truncate lobdriver.store");
        var from = new NpgsqlConnectionStringBuilder(source.ConnectionString);
        subscriber.Run($"create subscription everything connection 'host={from.Host} port={from.Port} user={from.Username} password={from.Password}' publication everything");
        WaitUntil(subscriber, "select bool_and(srsubstate = 'r') from pg_subscription_rel");

        publisher.Run("insert into docs select 2, body from docs; insert into docs values (3, ?)", "gone");
        publisher.One<Clob>("select body from docs where id = 1").Append(", and changed");
        publisher.Run("delete from docs where id = 3; insert into docs values (4, null)");
        WaitUntil(subscriber, "select exists (select from docs where id = 4)");
        Assert.Equal("copied at the start, and changed", subscriber.One<string>("select body from docs where id = 1"));
        Assert.Equal("copied at the start", subscriber.One<string>("select body from docs where id = 2"));
        Assert.Equal(publisher.ChunkedLobs.Verify(), subscriber.ChunkedLobs.Verify());
        Assert.True(subscriber.ChunkedLobs.Verify().IsClean);

        static LobConnection Open(ThrowawayCluster cluster)
        {
            LobConnection db = new NpgsqlConnection(cluster.ConnectionString).WithLobs();
            db.Open();
            return db;
        }

        static void WaitUntil(LobConnection db, string condition) =>
            Assert.True(SpinWait.SpinUntil(() => db.One<bool>($"select ({condition}) from pg_sleep(0.02)"), TimeSpan.FromMinutes(2)), condition);
    }

    private string Body(int id) => Db.One<string>("select body from docs where id = ?", id);

    private void CreateDocs(bool isPartitioned = false, ChunkedLobOptions? options = null)
    {
        Db.Run($"create table docs (id int primary key) {(isPartitioned ? "partition by range (id)" : "")}");
        if (isPartitioned)
            Db.Run("create table low partition of docs for values from (0) to (10); create table high partition of docs for values from (10) to (20)");
        Db.ChunkedLobs.AddClobColumn("docs", "body", options);
        Db.Run("insert into docs values (1, ?)", "one");
    }
}
