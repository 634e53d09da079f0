using Npgsql;
using static LobDriver.Conformance.Runners.PostgreSqlDirectFixture;

namespace LobDriver.Conformance.Runners;

/// <summary>Finding rows, and giving new rows' keys, in tables of other people's design.</summary>
public sealed class PostgreSqlKeyTests : ConformanceTests<PostgreSqlDirectFixture>
{
    private const string LongValue = "convert_to(repeat('x', 100000), 'UTF8')";

    [Behaviour("postgresql.key.any-type", Standard.LobDriver, "A key finds its own row, whatever its type, its index and the session's settings.", On = Target.Provider)]
    public async Task KeyFindsItsOwnRow(Scenario s, [Cases(typeof(KeyTables))] string table)
    {
        var hasIcu = await s.Db.PlainScalar(s, "select true from pg_collation where collprovider = 'i' limit 1") is true;
        Assert.SkipWhen(!hasIcu && KeyTables.All[table].Contains("icu", StringComparison.Ordinal), "This server was built without ICU.");
        s.Db.RunPlain($"{TypeSamples.Definitions}; {KeyTables.All[table]}; update t set body = ''; {OddSettings}");
        var (first, second) = (await Locate(s, "n = 1"), await Locate(s, "n = 2"));
        using var row = await s.EditRow("select n from t where n = 2");

        s.Db.RunPlain(OtherSettings);
        row.UpdateInt32(1, 3);
        await row.UpdateRow(s);
        s.Db.RunPlain("update t set n = n");
        await first.SetBytes(s, 1, Ascii("one"));
        await second.SetBytes(s, 1, Ascii("two"));

        Assert.Equal(["1|one", "3|two"], await s.QueryText("select n, body from t order by n"));
        byte[][] buffers = [new byte[3], new byte[3]];
        BlobRead[] reads = [new(first, 1, buffers[0]), new(second, 1, buffers[1])];
        await s.Get(() => LobArray.Read(reads), () => LobArray.ReadAsync(reads, s.Token));
        Assert.Equal([Ascii("one"), Ascii("two")], buffers);
    }

    [Behaviour("postgresql.key.inexact-text", Standard.LobDriver, "Where an extension's text for a key is inexact, the locator refuses and writes no other row.", On = Target.Provider)]
    public async Task InexactKeyWritesNoOtherRow(Scenario s)
    {
        s.Db.RunPlain($"""
            create extension cube;
            create table t (n int, k cube primary key, body bytea);
            insert into t values (1, '0.3', {LongValue}), (2, '0.30000000000000004', {LongValue});
            set extra_float_digits = 0
            """);
        await Expect.Error(LobErrorCode.RowGone, async () => await (await Locate(s, "n = 2")).Truncate(s, 0));
        Assert.Equal(["100000", "100000"], await s.QueryText("select length(body) from t"));
    }

    [Behaviour("postgresql.key.uses-index", Standard.LobDriver, "A key whose type is off the search path is found through its index.", On = Target.Provider)]
    public async Task KeyOffThePathUsesItsIndex(Scenario s)
    {
        const string Scans = "select seq_scan from pg_stat_xact_user_tables where relname = 't'";
        s.Db.RunPlain($"""
            create schema elsewhere;
            create extension citext schema elsewhere;
            create table t (n int, k elsewhere.citext primary key, body bytea);
            insert into t select n, 'key ' || n, case n when 1 then {LongValue} end from generate_series(1, 5000) n;
            analyze t
            """);
        await using var transaction = await s.Begin();
        var blob = await Locate(s, "n = 1");
        var before = await s.QueryText(Scans);

        Assert.Equal(Ascii("x"), await blob.GetBytes(s, 99_999, 1));
        Assert.Equal(before, await s.QueryText(Scans));
    }

    [Behaviour("postgresql.key.null", Standard.LobDriver, "A row is found although its unique column has lost NOT NULL, or has it only as NOT VALID.", On = Target.Provider)]
    public async Task RowWithANullKeyIsFound(Scenario s)
    {
        s.Db.RunPlain($"create table t (n int, k int not null unique, body bytea); insert into t values (1, 1, {LongValue})");
        await Locate(s, "n = 1");
        (await s.ConnectAnother()).RunPlain("alter table t alter k drop not null; update t set k = null");
        await AssertGrows(100_001);

        if (s.Db.Unwrap<NpgsqlConnection>().PostgreSqlVersion.Major >= 18)
        {
            s.Db.RunPlain("alter table t add constraint required not null k not valid; alter table t add later int");
            Assert.Equal(100_001, await (await Locate(s, "n = 1")).GetLength(s));
            Assert.Equal(Ascii("!"), await (await Locate(s, "n = 1")).GetBytes(s, 100_001, 1));
        }

        async Task AssertGrows(int length)
        {
            await (await Locate(s, "n = 1")).SetBytes(s, length, Ascii("!"));
            Assert.Equal(length, await s.Db.PlainScalar(s, "select length(body) from t"));
        }
    }

    [Behaviour("postgresql.read-only-policy", Standard.LobDriver, "A write to a row that a policy only lets the role read is refused, and the error names policies.", Given = Premise.NoChunks)]
    public async Task PolicyIsNamed(Scenario s)
    {
        s.Db.RunPlain($"""
            alter table files enable row level security;
            create policy reads on files for select using (true);
            create policy adds on files for insert with check (true);
            grant usage on schema public to {Role};
            grant all on files to {Role};
            set role {Role}
            """);
        var blob = await s.BlobHolding(Noise(Small));

        var error = await Expect.Error(LobErrorCode.RowGone, () => blob.Truncate(s, 0));
        Assert.Contains("row security policy", error.Message, StringComparison.Ordinal);
        await s.AssertHolds(blob, Noise(Small));
    }

    [Behaviour("postgresql.foreign-partition", Standard.LobDriver, "A row of a foreign partition gives a snapshot, and one of a local partition a locator.", On = Target.Provider)]
    public async Task ForeignPartitionGivesSnapshots(Scenario s)
    {
        s.CreateLoopbackServer();
        s.Db.RunPlain($"""
            create table remote (n int, body bytea, note text);
            insert into remote values (2, {LongValue}, repeat('y', 100000));
            create table t (n int, body bytea, note text) partition by list (n);
            create table near partition of t for values in (1);
            create foreign table far partition of t for values in (2) server loopback options (table_name 'remote');
            insert into t values (1, {LongValue}, '')
            """);
        await s.Reconnect(new LobOptions { FetchMode = LobFetchMode.Lazy });

        var (near, far) = (await Locate(s, "n = 1"), await Locate(s, "n = 2"));
        Assert.Equal((true, false), (near.CanWrite, far.CanWrite));
        await s.AssertReads(near, Ascii(new string('x', 100_000)));
        await s.AssertReads(far, Ascii(new string('x', 100_000)));
        Assert.Equal([$"{new string('x', 100_000)}|{new string('y', 100_000)}"], await s.QueryText("select body, note from t where n = 2"));
    }

    [Behaviour("postgresql.keys.any-table", Standard.Jdbc, "Generated keys come for a deferrable key, a parent table and a grant on single columns.", On = Target.Provider)]
    public async Task KeysAreGenerated(Scenario s)
    {
        const string Id = "id uuid default gen_random_uuid() primary key";
        s.Db.RunPlain($"""
            create table deferred ({Id} deferrable, n int not null unique);
            create table numbered (id int generated always as identity (start 7), n int not null unique deferrable);
            create table hidden (id int generated always as identity (start 7), n int not null unique);
            create table parent ({Id}, n int);
            create table heir () inherits (parent);
            create table granted ({Id}, n int);
            grant usage on schema public to {Role};
            grant all on deferred, numbered, parent to {Role};
            grant insert, select (id) on granted, hidden to {Role};
            set role {Role}
            """);
        foreach (var table in new[] { "deferred", "numbered", "parent", "granted", "hidden" })
        {
            using var insert = s.Db.PrepareStatement($"insert into {table} (n) values (1)", returnGeneratedKeys: true);
            await insert.ExecuteUpdate(s);
            var keys = await insert.GetGeneratedKeys().AsText(s);
            Assert.Equal(await s.QueryText($"select id from {table}"), keys);
        }
    }

    [Behaviour("postgresql.keys.none", Standard.LobDriver, "Where a table or view has no key to generate, a warning says so.", On = Target.Provider)]
    public async Task MissingKeysAreExplained(Scenario s)
    {
        s.Db.RunPlain("create view names as select id, name from files");
        using var insert = s.Db.PrepareStatement("insert into names values (1, 'a')", returnGeneratedKeys: true);
        await insert.ExecuteUpdate(s);
        Assert.Contains("Name the columns", Assert.Single(insert.Warnings).Message, StringComparison.Ordinal);
    }

    private static async Task<Blob> Locate(Scenario s, string condition)
    {
        await using var rows = await s.QueryRow($"select body from t where {condition}");
        return await rows.RequireBlob(s, 1);
    }
}
