using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace LobDriver.Conformance.Runners;

/// <summary>What calls cost, counted by SQLite itself.</summary>
public sealed class SqliteCostTests : ConformanceTests<SqliteFixture>
{
    // SQLite runs in the process, so a statement is no round trip. One blob handle moves from row to row, where the table has rowids.
    [Behaviour("sqlite.array-statements", Standard.LobDriver, "An array read of 1,000 Blobs or Clobs takes at most three statements; without rowids three for each LOB, and in chunks two.", On = Target.AllColumns)]
    public async Task ArraysShareStatements(Scenario s)
    {
        var lobs = await ThousandLobs.Create(s, $"""
            with recursive n (i) as (select 1 union all select i + 1 from n where i < {ThousandLobs.Count})
            insert into files select i, 'a', cast('row ' || i as {s.Storage.ColumnType}) from n
            """);
        var statements = 0;
        raw.sqlite3_trace(Handle(s), (object _, string _) => statements++, null);
        await lobs.Read();
        Assert.InRange(statements, 1, s.Storage.TableSuffix == "without rowid" ? (3 * ThousandLobs.Count) + 1 : s.Storage.Chunks is null ? 3 : (2 * ThousandLobs.Count) + 5);
    }

    [Behaviour("sqlite.random-access", Standard.LobDriver, "Reads at random positions of a text do not make SQLite fetch its pages from the start.", On = Target.TextColumns)]
    public async Task RandomAccessDoesNotRescan(Scenario s, Scope scope)
    {
        var text = Mixed(2 * MiB);
        var clob = await s.Holding(text);
        await s.Within(scope, () => RandomAccessProbe.AssertNoRescans(clob, text, () => Status(raw.SQLITE_DBSTATUS_CACHE_HIT) + Status(raw.SQLITE_DBSTATUS_CACHE_MISS)));

        int Status(int counter)
        {
            Assert.Equal(raw.SQLITE_OK, raw.sqlite3_db_status(Handle(s), counter, out var pages, out _, 0));
            return pages;
        }
    }

    private static sqlite3 Handle(Scenario s) => s.Db.Unwrap<SqliteConnection>().Handle!;
}
