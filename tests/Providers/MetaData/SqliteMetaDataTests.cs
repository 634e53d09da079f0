using Microsoft.Data.Sqlite;

namespace LobDriver.ProviderTests;

public sealed class SqliteMetaDataTests : IDisposable
{
    private readonly LobConnection _db = new SqliteConnection("Data Source=:memory:").WithLobs();

    public SqliteMetaDataTests() => _db.Open();

    public void Dispose() => _db.Dispose();

    [Fact]
    public void ForeignKeysAreSpelledAsTheCatalogHasThem()
    {
        _db.Run("create table Parent (Id integer primary key, Code unique); create table Child (A, B references parent (CODE), foreign key (a) references PARENT)");
        IReadOnlyList<ForeignKey> keys = _db.MetaData.GetImportedKeys("CHILD", "MAIN");
        Assert.Equal([new("main", "Child", ["A"]), new KeyColumns("main", "Child", ["B"])], keys.Select(key => key.From));
        Assert.Equal([new("main", "Parent", ["Id"]), new KeyColumns("main", "Parent", ["Code"])], keys.Select(key => key.To));
        Assert.Equal(keys, _db.MetaData.GetExportedKeys("parent"));
    }

    [Fact]
    public void KeysThatReferToNothingAndBrokenViewsDoNoHarm()
    {
        _db.Run("""
            create table keyless (a); create table pair (a, b, primary key (a, b)); create view broken as select * from missing;
            create table child (a references missing, b references keyless, c references pair, d references broken (a),
              foreign key (a, b) references pair (a, missing), foreign key (c, d) references pair)
            """);
        Assert.Equal(["c", "d"], Assert.Single(_db.MetaData.GetImportedKeys("child")).From.Columns);
        Assert.Single(_db.MetaData.GetExportedKeys("pair"));
        Assert.Equal(4, _db.MetaData.GetTables().Count);
    }

    [Theory]
    [InlineData("(id integer primary key autoincrement)", true, false)]
    [InlineData("(id integer primary key desc)", false, true)]
    [InlineData("(id int primary key)", false, true)]
    [InlineData("(id integer primary key) without rowid", false, false)]
    public void OnlyARowIdNumbersItself(string definition, bool isAutoIncrement, bool isNullable)
    {
        _db.Run($"create table t {definition}");
        CatalogColumn column = Assert.Single(_db.MetaData.GetColumns("t"));
        Assert.Equal((isAutoIncrement, isNullable), (column.IsAutoIncrement, column.IsNullable));
        Assert.Equal(new UniqueKey(null, ["id"], true), Assert.Single(_db.MetaData.GetUniqueKeys("t")));
        Assert.Single(_db.MetaData.GetTables());
    }

    [Fact]
    public void VirtualTablesHideTheirPartsAndPartialIndexesAreNoKeys()
    {
        _db.Run("create virtual table words using fts5 (body); create table t (a); create unique index some on t (a) where a > 0");
        Assert.Equal([new("main", "t", TableKind.Table), new CatalogTable("main", "words", TableKind.External)], _db.MetaData.GetTables());
        Assert.Equal("body", Assert.Single(_db.MetaData.GetColumns("words")).Name);
        Assert.Empty(_db.MetaData.GetUniqueKeys("t"));
    }

    [Fact]
    public void TemporaryTablesAreFoundFirstAndListedOnRequest()
    {
        _db.Run("create table t (a); create temp table t (b)");
        Assert.Equal("b", Assert.Single(_db.MetaData.GetColumns("t")).Name);
        Assert.Equal(["main"], _db.MetaData.GetSchemas());
        Assert.Equal("main", Assert.Single(_db.MetaData.GetTables()).Schema);
        Assert.Single(_db.MetaData.GetTables("temp"));
    }
}
