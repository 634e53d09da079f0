namespace LobDriver.Conformance.Runners;

/// <summary>Situations that only SQLite's own SQL can set up.</summary>
public sealed class SqliteStorageTests : ConformanceTests<SqliteFixture>
{
    private static readonly byte[] Value = [1, .. Noise(Huge)];

    [Behaviour("sqlite.trigger", Standard.LobDriver, "Triggers see each bound or written value, never a placeholder.", Given = Premise.NoChunks)]
    public async Task TriggersSeeTheValue(Scenario s)
    {
        s.Db.RunPlain("""
            create table seen (head text);
            create trigger added after insert on files begin insert into seen values (hex(substr(new.body, 1, 1))); end;
            create trigger changed after update on files begin insert into seen values (hex(substr(new.body, 1, 1))); end
            """);
        await s.Insert(1, Value);
        await s.Replace(1, Patched(Value, 1, [2]));
        await (await s.Locate(1)).SetBytes(s, 1, [3]);
        Assert.Equal("01,02,03", await s.Db.PlainScalar(s, "select group_concat(head) from seen"));
    }

    [Behaviour("sqlite.check", Standard.LobDriver, "A check constraint judges the real value of a bound stream and of a locator's write.")]
    public async Task ChecksSeeTheValue(Scenario s)
    {
        Recreate(s, "id integer primary key, name text, body blob check (substr(body, 1, 1) = x'01')");
        var blob = await s.BlobHolding(Value);
        await Expect.Error(LobErrorCode.ConstraintViolation, () => blob.SetBytes(s, 1, [2]));

        using var transaction = await s.Begin();
        await Expect.Error(LobErrorCode.ConstraintViolation, async () =>
        {
            await blob.SetBytes(s, 1, [2]);
            await transaction.Commit(s);
        });
        await transaction.Rollback(s);
        await s.AssertHolds(blob, Value);
    }

    [Behaviour("sqlite.derived", Standard.LobDriver, "Generated columns and indexes follow a bound stream and a locator's write.")]
    public async Task DerivedDataFollows(Scenario s)
    {
        Recreate(s, "id integer primary key, name text, head text as (hex(substr(body, 1, 1))) stored, body blob");
        s.Db.RunPlain("create index by_tail on files (substr(body, -1))");
        var blob = await s.BlobHolding(Value);
        Assert.Equal("01", await s.Db.PlainScalar(s, "select head from files"));
        await blob.SetBytes(s, 1, Patched(Noise(Value.Length, 1), 1, [2]));
        Assert.Equal("02", await s.Db.PlainScalar(s, "select head from files"));
        Assert.Equal("ok", await s.Db.PlainScalar(s, "pragma integrity_check"));
    }

    [Behaviour("sqlite.expression-index", Standard.LobDriver, "An index on an expression of other columns keeps no value from being written.", On = Target.AllColumns)]
    public async Task ExpressionIndexesAllowWrites(Scenario s)
    {
        s.Db.RunPlain("create index by_name on files (lower(name))");
        var value = s.Sample(VeryLarge);
        var lob = await s.Holding("a" + value);
        await lob.Write(1, "b");
        await lob.Append("c");
        await s.AssertHolds(lob, $"b{value}c");
        Assert.Equal("ok", await s.Db.PlainScalar(s, "pragma integrity_check"));
    }

    [Behaviour("sqlite.added-column", Standard.LobDriver, "A row that is older than its column reads and writes the column's default.", On = Target.AllColumns, Given = Premise.NoChunks)]
    public async Task DefaultsOfOldRowsCanBeWritten(Scenario s, Scope scope)
    {
        Recreate(s, "id integer primary key, name text");
        s.Db.RunPlain("insert into files values (1, 'a'), (2, 'b'), (3, 'c')");
        s.Db.RunPlain($"alter table files add body {s.Storage.ColumnType} default {(s.Place.IsText ? "'none'" : "x'6E6F6E65'")}");
        var (first, second) = (await s.Find(1), await s.Find(2));
        await s.Within(scope, async () =>
        {
            await first.Write(1, "g");
            await second.Append("!");
        });
        await s.AssertHolds(first, "gone", 1);
        await s.AssertHolds(second, "none!", 2);
        await s.AssertHolds(await s.Find(3), "none", 3);
    }

    [Behaviour("sqlite.temp-table", Standard.LobDriver, "A temporary table hides its namesake, for queries that have already run too.")]
    public async Task TemporaryTableHidesItsNamesake(Scenario s)
    {
        var permanent = await s.BlobHolding(Ascii("main"));
        s.Db.RunPlain("create temp table files (id integer primary key, name text, body blob)");
        await s.Insert(1, Ascii("temp"));
        await (await s.Locate(1)).Append(s, Ascii("1"));
        await permanent.Append(s, Ascii("2"));
        await s.AssertStored(1, Ascii("temp1"), new Table("temp.files"));
        await s.AssertStored(1, Ascii("main2"), new Table("main.files"));
    }

    [Behaviour("sqlite.null-key", Standard.LobDriver, "Rows whose primary key is NULL are not mistaken for each other.", Given = Premise.KeylessTables)]
    public async Task NullKeysStayApart(Scenario s)
    {
        Recreate(s, "code text primary key, id integer, name text, body blob");
        await s.Insert(1, Noise(Medium, 1));
        await s.Insert(2, Noise(Medium, 2));
        var blob = await s.Locate(2);
        await s.AssertReads(blob, Noise(Medium, 2));
        if (blob.CanWrite)
            await blob.Truncate(s, 0);
        await s.AssertStored(1, Noise(Medium, 1));
    }

    [Behaviour("sqlite.rowid-reused", Standard.LobDriver, "A keyless row's locator refuses after REPLACE or VACUUM has given its rowid to another row.", Given = Premise.KeylessTables)]
    public async Task RowidReusedWithoutADelete(Scenario s)
    {
        foreach (var sql in new[] { "replace into files (rowid, id, body) select 2, 9, body from files where id = 3", "delete from files where id = 1; vacuum" })
        {
            Recreate(s, "id integer, name text, body blob");
            for (var id = 1; id <= 3; id++)
                await s.Insert(id, Noise(Medium, id));
            var blob = await s.Locate(2);
            s.Db.RunPlain(sql);
            await Expect.Unreachable(s, blob, LobErrorCode.RowGone);
        }
    }

    private static void Recreate(Scenario s, string columns) =>
        s.Db.RunPlain($"drop table files; create table files ({columns}) {s.Storage.TableSuffix}");
}
