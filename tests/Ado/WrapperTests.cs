using System.Data;
using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace LobDriver.AdoTests;

public sealed class WrapperTests
{
    [Theory]
    [MemberData(nameof(DapperTests.Modes), MemberType = typeof(DapperTests))]
    public void DataTableLoads(Engine engine, LobFetchMode mode)
    {
        using var database = new TestDatabase(engine);
        database.CreateFiles();
        using LobConnection db = database.Open();
        db.Execute("insert into files values (1, 'a', @body), (2, null, null)", new { body = new byte[50_000] });

        using LobCommand command = db.CreateCommand();
        (command.CommandText, command.FetchMode) = ("select * from files order by id", mode);
        using var table = new DataTable();
        table.Load(command.ExecuteReader());

        Assert.Equal(["id", "name", "body"], table.Columns.Cast<DataColumn>().Select(column => column.ColumnName));
        Assert.Equal(["a", new byte[50_000]], table.Rows[0].ItemArray[1..]);
        Assert.Equal([DBNull.Value, DBNull.Value], table.Rows[1].ItemArray[1..]);
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void AnEmptyConnectionIsGivenItsStringLater(Engine engine)
    {
        using var database = new TestDatabase(engine);
        using var db = Assert.IsAssignableFrom<LobConnection>(database.Factory.WithLobs().CreateConnection());
        db.ConnectionString = database.ConnectionString;
        db.Open();

        Assert.True(db.Capabilities.HasFlag(LobCapabilities.Locators));
        Assert.Equal(7, db.ExecuteScalar<int>("select 7"));
        Assert.Same(db, ((DbConnection)db).WithLobs());
        Assert.Throws<ArgumentException>(() => db.WithLobs(new LobOptions()));
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void TheProvidersObjectsUnwrap(Engine engine)
    {
        using var database = new TestDatabase(engine);
        using LobConnection db = database.Open();
        using DbTransaction transaction = db.BeginTransaction();
        using DbCommand command = db.CreateCommand();
        command.CommandText = "select 1";
        using DbDataReader reader = command.ExecuteReader();

        object[] unwrapped = [reader.Unwrap<DbDataReader>(), command.Unwrap<DbCommand>(), transaction.Unwrap<DbTransaction>(), db.Unwrap<DbConnection>()];
        Assert.All(unwrapped, inner => Assert.Equal(database.Factory.GetType().Assembly, inner.GetType().Assembly));
        Assert.Throws<InvalidCastException>(() => command.Unwrap<string>());
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public void ADataSourceRunsCommandsWithLobs(Engine engine)
    {
        using var database = new TestDatabase(engine);
        database.CreateFiles();
        using LobDataSource source = database.Factory.CreateDataSource(database.ConnectionString).WithLobs();
        using DbCommand insert = source.CreateCommand("insert into files values (1, 'a', @body)");
        insert.Parameters.Add(database.IsSqlite ? new SqliteParameter("body", new MemoryStream([1, 2])) : new NpgsqlParameter("body", new MemoryStream([1, 2])));
        Assert.Equal(1, insert.ExecuteNonQuery());

        using DbCommand select = source.CreateCommand("select body from files");
        using DbDataReader reader = select.ExecuteReader();
        Assert.True(reader.Read());
        Assert.Equal([1, 2], reader.GetFieldValue<Blob>(0).GetBytes(1, 9));
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public async Task ServicesAreRegistered(Engine engine)
    {
        using var database = new TestDatabase(engine);
        IServiceCollection services = new ServiceCollection().AddLogging().AddSqliteLobs("Data Source=:memory:", serviceKey: "other");
        _ = database.IsSqlite ? services.AddSqliteLobs(database.ConnectionString) : services.AddPostgreSqlLobs(database.ConnectionString);
        await using ServiceProvider root = services.BuildServiceProvider(validateScopes: true);

        LobConnection db;
        using (IServiceScope scope = root.CreateScope())
        {
            db = scope.ServiceProvider.GetRequiredService<LobConnection>();
            db.Open();
            Assert.Same(db, scope.ServiceProvider.GetRequiredService<DbConnection>());
            Assert.NotNull(db.Logger);
            Assert.Equal(engine.ToString(), db.MetaData.ProductName, ignoreCase: true);
            Assert.Equal("Data Source=:memory:", scope.ServiceProvider.GetRequiredKeyedService<DbConnection>("other").ConnectionString);
        }

        Assert.Equal(ConnectionState.Closed, db.State);
        Assert.Same(root.GetRequiredService<LobDataSource>(), root.GetRequiredService<DbDataSource>());
    }

    [Fact]
    public void ASqliteFunctionRunsACommandOfItsOwn()
    {
        using LobConnection db = new SqliteConnection("Data Source=:memory:").WithLobs();
        db.Unwrap<SqliteConnection>().CreateFunction("inner_value", () => db.ExecuteScalar<long>("select 6"));
        db.Open();
        Assert.Equal(7, db.ExecuteScalar<long>("select inner_value() + 1"));
    }

    [Fact]
    public void SqliteParametersKeepTheirMeaningBesideAStream()
    {
        using LobConnection db = new SqliteConnection("Data Source=:memory:").WithLobs();
        db.Open();
        using DbCommand command = db.CreateCommand();
        command.CommandText = "select typeof($guid) || :cut || typeof(@day) || length(?4)";
        command.Parameters.AddRange((SqliteParameter[])
        [
            new("guid", SqliteType.Blob) { Value = Guid.NewGuid() }, new(":cut", "abc") { Size = 1 }, new("@day", SqliteType.Real) { Value = DateTime.UnixEpoch }, new("?4", new MemoryStream([1, 2])),
        ]);
        Assert.Equal("blobareal2", command.ExecuteScalar());
    }

    [Fact]
    public void SqliteStoresEveryTypeAlikeBesideAStream()
    {
        using LobConnection db = new SqliteConnection("Data Source=:memory:").WithLobs();
        db.Open();
        object[] values =
        [
            Guid.NewGuid(), new DateTime(2020, 1, 2, 3, 4, 5), DateTimeOffset.UnixEpoch, new DateOnly(2020, 1, 2), new TimeOnly(3, 4), TimeSpan.FromHours(30),
            1.5m, 2.5, 3.5f, 'é', true, (byte)1, (short)2, 3u, 4ul, DayOfWeek.Friday, "", "text", Array.Empty<byte>(), new byte[] { 1 }, DBNull.Value,
        ];
        Assert.All(values, value => Assert.Equal(Quoted(value, new byte[1]), Quoted(value, new MemoryStream([1]))));

        object? Quoted(object value, object other)
        {
            using DbCommand command = db.CreateCommand();
            command.CommandText = "select quote(@value) || length(@other)";
            command.Parameters.AddRange((SqliteParameter[])[new("value", value), new("other", other)]);
            return command.ExecuteScalar();
        }
    }

    [Theory]
    [InlineData("select *, count(*) over (), 0.5 * id, null from things order by id")]
    [InlineData("select *, null from things order by id desc")]
    [InlineData("select *, null from things where 0")]
    public void SqliteFieldTypesAreTheSameUnderAFetchMode(string sql)
    {
        using LobConnection db = new SqliteConnection("Data Source=:memory:").WithLobs();
        db.Open();
        db.Execute("""
            create table things (id integer primary key, made datetime, is_new boolean, price decimal(9, 2), body blob, note clob);
            insert into things values (1, '2020-01-02', 1, 1.5, 'text', 'a'), (2, null, null, 2, zeroblob(99999), null), (3, null, null, null, null, null)
            """);
        Assert.Equal(TypesOf(LobFetchMode.Snapshot), TypesOf(LobFetchMode.Lazy));

        List<Type> TypesOf(LobFetchMode mode)
        {
            using LobCommand command = db.CreateCommand();
            (command.CommandText, command.FetchMode) = (sql, mode);
            using DbDataReader reader = command.ExecuteReader();
            List<Type> types = [];
            do
                types.AddRange(Enumerable.Range(0, reader.FieldCount).Select(reader.GetFieldType));
            while (reader.Read());

            return types;
        }
    }
}
