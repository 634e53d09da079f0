using System.Data;

namespace LobDriver.ProviderTests;

public sealed class PostgresMetaDataTests : PostgresTest
{
    [Fact]
    public void ColumnsSeeThroughDomainsAndKnowSerials()
    {
        Db.Run("create domain code as varchar(5) not null default 'x'; create domain zip as code; create table t (id serial, z zip)");
        IReadOnlyList<CatalogColumn> columns = Db.MetaData.GetColumns("t");
        Assert.True(columns[0].IsAutoIncrement);
        Assert.Equal((DbType.String, 5, false, "'x'::character varying"), (columns[1].Type.DbType, columns[1].Type.Precision, columns[1].IsNullable, columns[1].Default));
    }

    [Fact]
    public void KeysHaveNamesAndCrossSchemas()
    {
        Db.Run("""
            create schema other; create table other.t (a int, b int, constraint pk primary key (a) include (b)); create unique index on other.t (b) where b > 0;
            create table t (x int constraint fk references other.t)
            """);
        var key = new ForeignKey("fk", new("public", "t", ["x"]), new("other", "t", ["a"]), ReferentialAction.NoAction, ReferentialAction.NoAction);
        Assert.Equal(new UniqueKey("pk", ["a"], true), Assert.Single(Db.MetaData.GetUniqueKeys("t", "other")));
        Assert.Equal(key, Assert.Single(Db.MetaData.GetImportedKeys("t")));
        Db.Run("set search_path = other, public");
        Assert.Equal(key, Assert.Single(Db.MetaData.GetExportedKeys("t")));
    }

    [Fact]
    public void TemporaryAndSystemTablesAreFoundButNotListed()
    {
        Db.Run("create temp table t (a int); create materialized view m as select 1");
        Assert.Equal(new CatalogTable("public", "m", TableKind.MaterializedView), Assert.Single(Db.MetaData.GetTables()));
        Assert.Equal(["public"], Db.MetaData.GetSchemas());
        Assert.Single(Db.MetaData.GetColumns("t"));
        Assert.Contains(Db.MetaData.FindTable("pg_class"), Db.MetaData.GetTables("pg_catalog"));
        Assert.Null(Db.MetaData.FindTable("M"));
    }
}
