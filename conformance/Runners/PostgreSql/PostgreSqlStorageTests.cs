namespace LobDriver.Conformance.Runners;

/// <summary>Situations that only PostgreSQL's own SQL can set up.</summary>
public sealed class PostgreSqlStorageTests : ConformanceTests<PostgreSqlFixture>
{
    private static readonly byte[] Mine = Noise(Medium, 1);
    private static readonly byte[] Theirs = Noise(Medium, 2);

    [Behaviour("postgresql.domain", Standard.LobDriver, "A domain over a LOB type, such as lo, is a LOB column too.")]
    public async Task DomainsAreLobs(Scenario s)
    {
        s.Db.RunPlain($"create domain lo as {s.Storage.ColumnType}; drop table files");
        s.CreateTable(TableShape.IntegerKey, "files", storage: s.Storage with { ColumnType = "lo" });
        var blob = await s.BlobHolding(Mine);
        await blob.Append(s, [1]);
        await s.AssertHolds(blob, [.. Mine, 1]);
    }

    [Behaviour("postgresql.inheritance", Standard.LobDriver, "A child table's row with the same key is another row.", Given = Premise.NoChunks)]
    public async Task InheritedRowsStayApart(Scenario s)
    {
        var (parent, child) = (new Table("only files"), new Table("child"));
        s.Db.RunPlain("create table child () inherits (files)");
        await s.Insert(1, Mine);
        await s.Insert(1, Theirs, child);
        using var rows = await s.QueryRow("select body from files order by tableoid = 'child'::regclass");
        var blob = await rows.RequireBlob(s, 1);
        await s.AssertReads(blob, Mine);
        if (blob.CanWrite)
            await blob.Truncate(s, 0);
        await s.AssertStored(1, blob.CanWrite ? [] : Mine, parent);
        await s.AssertStored(1, Theirs, child);
    }

    [Behaviour("postgresql.search-path", Standard.LobDriver, "A query follows the search path, and a locator stays with the table it came from.")]
    public async Task SearchPathChanges(Scenario s)
    {
        PostgreSqlFixture.RequireSessionState(s);
        var elsewhere = s.CreateTable(TableShape.OtherSchema);
        var first = await s.BlobHolding(Mine);
        s.Db.RunPlain("set search_path = elsewhere");
        await s.Insert(1, Theirs);
        await (await s.Locate(1)).Append(s, [2]);
        await first.Append(s, [1]);
        await s.AssertStored(1, [.. Mine, 1], new Table("public.files"));
        await s.AssertStored(1, [.. Theirs, 2], elsewhere);
    }

    [Behaviour("postgresql.temp-table", Standard.LobDriver, "Temporary tables of one name on two connections stay apart.")]
    public async Task TemporaryTablesStayApart(Scenario s)
    {
        PostgreSqlFixture.RequireSessionState(s);
        var table = new Table("scratch");
        foreach (var (db, value) in new[] { (s.Db, Mine), (await s.ConnectAnother(), Theirs) })
        {
            db.RunPlain("create temporary table scratch (like files including all)");
            await db.Execute(s, "insert into scratch values (1, 'a', ?)", value);
            await s.AssertReads(await s.Locate(1, table, db), value);
        }
    }

    [Behaviour("postgresql.key-types", Standard.LobDriver, "A key of any type identifies its row.")]
    public async Task AnyKeyTypeWorks(Scenario s)
    {
        s.Db.RunPlain("create type mood as enum ('calm')");
        string[] keys =
        [
            "uuid default gen_random_uuid()", "timestamptz default now()", "numeric default 1e40 + 0.5", "float8 default 0.1",
            "bytea default '\\x00ff'", "char(5) default 'a'", "mood default 'calm'", "int[] default '{1,2}'",
        ];
        foreach (var key in keys)
        {
            s.Db.RunPlain($"drop table files; create table files (code {key} primary key, id int, name text, body {s.Storage.ColumnType})");
            var blob = await s.BlobHolding(Mine);
            await blob.Append(s, [1]);
            await s.AssertHolds(blob, [.. Mine, 1]);
        }
    }

    [Behaviour("postgresql.ctid-reused", Standard.LobDriver, "A keyless row's locator refuses after VACUUM has given its place to another row.")]
    public async Task CtidIsReused(Scenario s)
    {
        var table = s.CreateTable(TableShape.NoKey);
        await s.Insert(1, Mine, table);
        var blob = await s.Locate(1, table);
        s.Db.RunPlain($"delete from {table.Name}");

        // Another backend's snapshot can keep the dead row for a while.
        for (var attempt = 0; attempt < 600 && !Equals(0L, await s.Db.PlainScalar(s, $"select pg_relation_size('{table.Name}')")); attempt++)
        {
            await Task.Delay(attempt == 0 ? 0 : 100, s.Token);
            using var owner = s.Fixture.ActAsOwner(s.Db);
            s.Db.RunPlain($"vacuum {table.Name}");
        }

        await s.Insert(2, Theirs, table);
        Assert.Equal("(0,1)", await s.Db.PlainScalar(s, $"select ctid::text from {table.Name}"));
        await Expect.Unreachable(s, blob, LobErrorCode.RowGone);
        await s.AssertStored(2, Theirs, table);
    }

    [Behaviour("postgresql.missing-object", Standard.LobDriver, "A row whose large object is missing gives ValueGone, and the transaction survives.", Given = Premise.NativeValues)]
    public async Task MissingLargeObjectIsReported(Scenario s, Scope scope)
    {
        var blob = await s.BlobHolding(Mine);
        s.Db.RunPlain("select lo_unlink(body) from files");
        await s.Within(scope, async () =>
        {
            await s.Insert(2, null);
            await Expect.Unreachable(s, blob, LobErrorCode.ValueGone);
            await Expect.Unreachable(s, await s.Locate(1), LobErrorCode.ValueGone);
        });
        await s.AssertIds(1, 2);
    }

    [Behaviour("postgresql.beyond-4-gib", Standard.LobDriver, "Positions in a large object use all 64 bits.", Given = Premise.SeparateValues)]
    public async Task PositionsPassFourGibibytes(Scenario s, Scope scope)
    {
        const long Far = 5L << 30;
        var blob = await s.BlobHolding(Mine);
        await s.Within(scope, async () =>
        {
            await blob.SetBytes(s, Far, Ascii("far away"));
            await blob.Truncate(s, Far + 2);
            Assert.Equal(Far + 2, await blob.GetLength(s));
            Assert.Equal(Far + 1, await blob.Position(s, Ascii("ar"), Far - 1000));
            Expect.Bytes(Ascii("\0far"), await blob.ReadByStream(s, Far - 1));
        });
        Expect.Bytes(Mine, await blob.GetBytes(s, 1, Medium));
    }

    [Behaviour("postgresql.read-only", Standard.LobDriver, "Reading works in a read-only transaction.")]
    public async Task ReadingNeedsNoWrite(Scenario s)
    {
        await s.Insert(1, Mine);
        await s.Reconnect(null);
        s.Db.RunPlain("set default_transaction_read_only = on");
        await s.Within(Scope.Transaction, async () => Expect.Bytes(Mine, await (await s.Locate(1)).ReadByStream(s)));
    }

    [Behaviour("postgresql.invalid-text", Standard.LobDriver, "A large object that is not UTF-8 is refused as a Clob, with the offset.", On = Target.TextColumns, Given = Premise.NativeValues)]
    public Task InvalidBytesAreRefused(Scenario s) => InvalidStoredText.AssertRefused(s, bytes => s.Replace(1, bytes));
}
