using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.ProviderTests;

/// <summary>Chunked columns under what is done to a SQLite file alone.</summary>
public sealed class SqliteAdministrationTests : SqliteTest
{
    private static readonly ChunkedLobOptions Retained = new() { Retention = TimeSpan.Zero };

    [Theory]
    [ClassData(typeof(AdministrationSeeds))]
    public void WithRetentionNoCommittedValueIsLost(int seed) =>
        new Administration(Connect(options: Administration.Options), Connect(), isSqlite: true, seed).Run();

    [Fact]
    public void DroppedTriggersLoseNothingAndComeBack()
    {
        CreateDocs();
        Db.Run("create table other (id integer primary key)");
        Db.ChunkedLobs.AddClobColumn("other", "body");
        Db.Run("insert into other values (1, ?)", "other");
        Db.Run(Db.One<string>("select group_concat('drop trigger ' || name, ';') from sqlite_master where type = 'trigger' and tbl_name = 'docs'"));
        Db.Run("insert into docs values (2, ?); insert into docs select 3, body from other; delete from other", "two");
        Assert.Contains(Db.ChunkedLobs.Verify().Findings, finding => finding is { Kind: ChunkFindingKind.DisabledTriggers, Table: "docs", Column: "body" });

        Assert.Equal(0, Db.ChunkedLobs.Vacuum());
        Assert.Equal(("two", "other"), (Body(2), Body(3)));
        Assert.True(Db.ChunkedLobs.Verify().IsClean);
    }

    [Fact]
    public void ATriggerThatEndsTheStatementLosesNothing()
    {
        CreateDocs();
        Db.Run("create trigger quiet after insert on docs begin select raise(ignore); end");
        Db.Run("insert into docs values (2, ?)", "two");
        Db.ChunkedLobs.Vacuum();
        Assert.Equal("two", Body(2));
    }

    [Theory]
    [InlineData("create trigger other after delete on docs begin insert into log values (old.id); end", false)]
    [InlineData("create trigger other after delete on log begin delete from docs where id = old.line; end", false)]
    [InlineData("create trigger other after delete on docs begin insert into log values (old.BODY); end", true)]
    [InlineData("create trigger other before delete on log begin insert into log select body from docs; end", true)]
    [InlineData("alter table docs rename body to [the text]; create trigger other after delete on docs begin insert into log values (old.[the text]); end", true)]
    public void OnlyATriggerThatCouldSeeAValueRetainsIt(string trigger, bool retains)
    {
        CreateDocs();
        Db.Run($"create table log (line); {trigger}; delete from docs");
        Assert.Equal(retains ? 1 : 0, Db.ChunkedLobs.ListRetained().Count());
    }

    [Theory]
    [MemberData(nameof(Copies))]
    public void AVacuumFindsPointersInAnyForm(string encoding, string copying)
    {
        Db.Run($"pragma encoding = '{encoding}'");
        CreateDocs(Retained);
        Db.ChunkedLobs.AddBlobColumn("docs", "picture", Retained);
        Db.Run("update docs set picture = ?", new byte[] { 1 });
        Db.Run($"{copying}; delete from docs");
        Assert.Equal(0, Db.ChunkedLobs.Vacuum());
        Db.Run("drop table copy");
        Assert.Equal(4, Db.ChunkedLobs.Vacuum());
    }

    public static MatrixTheoryData<string, string> Copies() => new(
        ["UTF-8", "UTF-16le", "UTF-16be"],
        [
            "create table copy as select * from docs",
            "create table copy as select json_object('body', body, 'picture', hex(picture)) as image from docs",
            "create table copy as select cast(char(0) || body || char(0) || quote(picture) as blob) as image from docs",
            "create table copy as select lower(hex(body)), lower(hex(picture)) from docs",
            "create temp table copy as select * from docs",
            "attach ':memory:' as other; create table other.copy as select * from docs",
            "create virtual table copy using fts5(a, b); insert into copy select body, cast(picture as text) from docs",
        ]);

    [Fact]
    public void AVacuumSearchesMoreColumnsThanOneUnionTakes()
    {
        CreateDocs(Retained);
        Db.Run($"create table wide ({string.Join(", ", Enumerable.Range(0, 600).Select(n => $"c{n}"))}); insert into wide (c599) select body from docs; delete from docs");
        Assert.Equal(0, Db.ChunkedLobs.Vacuum());
    }

    [Fact]
    public void AnInsertTakesNoMoreStepsInALargerTable()
    {
        CreateDocs();
        long early = StepsOfInsert(2);
        using (var transaction = Db.BeginTransaction())
        {
            for (int id = 3; id < 500; id++)
                Db.Run("insert into docs values (?, ?)", id, "value");
            transaction.Commit();
        }

        Assert.Equal(early, StepsOfInsert(500));
    }

    [Fact]
    public void RetainedValuesAreListedPastOnePage()
    {
        CreateDocs(Retained);
        using (var transaction = Db.BeginTransaction())
        {
            for (int version = 0; version < 1100; version++)
                Db.Run("update docs set body = ?", $"version {version}");
            transaction.Commit();
        }

        Assert.Equal(1100, Db.ChunkedLobs.ListRetained().Select(value => ((Clob)value.Open()).GetSubString(1, 99)).Distinct().Count());
    }

    // The statement is prepared on the raw handle, whose counter includes its triggers.
    private long StepsOfInsert(int id)
    {
        sqlite3 handle = Db.Unwrap<SqliteConnection>().Handle!;
        Assert.Equal(raw.SQLITE_OK, raw.sqlite3_prepare_v2(handle, $"insert into docs select {id}, body from docs where id = 1", out sqlite3_stmt insert));
        using (insert)
        {
            Assert.Equal(raw.SQLITE_DONE, raw.sqlite3_step(insert));
            return raw.sqlite3_stmt_status(insert, raw.SQLITE_STMTSTATUS_VM_STEP, 0);
        }
    }

    private string Body(int id) => Db.One<string>("select body from docs where id = ?", id);

    private void CreateDocs(ChunkedLobOptions? options = null)
    {
        Db.Run("create table docs (id integer primary key)");
        Db.ChunkedLobs.AddClobColumn("docs", "body", options);
        Db.Run("insert into docs values (1, ?)", "one");
    }
}
