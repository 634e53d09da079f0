using System.Data.Common;
using DuckDB.NET.Data;
using Microsoft.Data.Sqlite;

namespace LobDriver.AdoTests;

/// <summary>The generic provider on two providers with different habits. The conformance suite runs on the first too.</summary>
public sealed class GenericProviderTests
{
    public static TheoryData<string> Providers => ["DuckDB", "SQLite"];

    [Theory]
    [MemberData(nameof(Providers))]
    public void ACursorUpdatesByKey(string provider)
    {
        using LobConnection db = Open(provider);
        using Statement statement = db.CreateStatement(ResultSetType.ScrollSensitive, ResultSetConcurrency.Updatable);
        statement.ExecuteUpdate("create table files (a integer, b varchar(9), body blob, primary key (b, a)); insert into files values (1, 'x', null), (2, 'x', null)");

        ResultSet rows = statement.ExecuteQuery("select body, a from files order by a");
        Assert.True(rows.Last());
        rows.UpdateBinaryStream(1, new MemoryStream([1, 2]));
        rows.UpdateInt32("a", 3);
        rows.UpdateRow();
        Assert.True(rows.First());
        rows.DeleteRow();
        Assert.True(rows.Next());

        using Blob body = rows.GetBlob(1)!;
        Assert.Equal((3, false), (rows.GetInt32(2), body.CanWrite));
        Assert.Equal([1, 2], body.GetBytes(1, 9));
        Assert.Contains("no locators", Assert.Throws<InvalidOperationException>(() => body.Append([3])).Message, StringComparison.Ordinal);
        Assert.Equal(LobCapabilities.UpdatableCursors, db.Capabilities);
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void ATableWithoutAKeyAndAViewAreNotUpdated(string provider)
    {
        using LobConnection db = Open(provider);
        using Statement statement = db.CreateStatement(concurrency: ResultSetConcurrency.Updatable);
        statement.ExecuteUpdate("create table loose (a integer); create table keyed (a integer primary key); create view shown as select * from keyed");
        Assert.Throws<InvalidOperationException>(() => statement.ExecuteQuery("select a from loose"));
        Assert.Throws<InvalidOperationException>(() => statement.ExecuteQuery("select a from shown"));
    }

    [Fact]
    public void AFailedBatchIsUndoneOrSaysThatItIsNot()
    {
        using LobConnection db = Open("SQLite");
        using Statement statement = db.CreateStatement();
        statement.ExecuteUpdate("create table keyed (a integer primary key)");
        LobDriverException InsertTwice()
        {
            statement.AddBatch("insert into keyed values (1)");
            statement.AddBatch("insert into keyed values (1)");
            return Assert.Throws<LobDriverException>(statement.ExecuteBatch);
        }

        Assert.Equal([0, 0], InsertTwice().UpdateCounts);
        using DbTransaction transaction = db.BeginTransaction();
        LobDriverException failure = InsertTwice();
        Assert.Equal([1, 0], failure.UpdateCounts);
        Assert.Contains("Roll the transaction back", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AStatementTimesOut()
    {
        using LobConnection db = Open("DuckDB");
        using Statement statement = db.CreateStatement();
        statement.QueryTimeout = TimeSpan.FromMilliseconds(1);
        Assert.Equal(LobErrorCode.Timeout, Assert.Throws<LobDriverException>(() => statement.ExecuteQuery("select sum(hash(i)) from range(1000000000000) numbers (i)")).Code);
    }

    [Fact]
    public void TheStandardCatalogIsRead()
    {
        using LobConnection db = Open("DuckDB");
        db.CreateStatement().ExecuteUpdate("create table parent (a int, b int, primary key (b, a)); create table child (x int not null, y int, foreign key (x, y) references parent (b, a))");

        Assert.Equal(["child", "parent"], db.MetaData.GetTables().Select(table => table.Name));
        Assert.Equal([("x", false), ("y", true)], db.MetaData.GetColumns("child").Select(column => (column.Name, column.IsNullable)));
        Assert.Equal(["b", "a"], db.MetaData.GetPrimaryKey("parent")!.Columns);
        ForeignKey key = Assert.Single(db.MetaData.GetImportedKeys("child"));
        Assert.Equal((new KeyColumns("main", "child", ["x", "y"]), new KeyColumns("main", "parent", ["b", "a"])), (key.From, key.To));
    }

    private static LobConnection Open(string provider)
    {
        LobConnection db = provider == "DuckDB"
            ? new DuckDBConnection("Data Source=:memory:").WithLobs()
            : new LobConnection(new SqliteConnection("Data Source=:memory:"), new GenericProvider { PlaceholderPrefix = "@" });
        db.Open();
        return db;
    }
}
