using LobDriver.Providers;
using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.ProviderTests;

/// <summary>What outlives a connection's closing, and who shares it. The provider is given the same statement only if it was neither parsed nor planned again.</summary>
public sealed class CacheHomeTests : PostgresTest
{
    private const string Query = "select * from files";

    private static readonly SqlName Files = new(null, "files");

    private readonly RecordingProvider _provider = new();

    [Fact]
    public void AQueryIsPlannedOnceForAllConnectionsOfALogin()
    {
        CreateFiles(Db);

        SqlStatement first = Plan(Database.ConnectionString);
        Assert.NotEqual(Query, first.Text);
        Assert.Same(first, Plan(Database.ConnectionString));
    }

    [Fact]
    public void ACommandWithAStreamIsParsedOnceForAllConnectionsOfALogin()
    {
        CreateFiles(Db);

        Assert.Same(Insert(2), Insert(3));
        Assert.Equal(3, Db.One<int>("select count(*) from files"));

        SqlStatement Insert(int id)
        {
            using LobConnection db = Open(Database.ConnectionString);
            using LobCommand insert = db.CreateCommand();
            insert.CommandText = "insert into files values (@id, @body)";
            insert.Parameters.Add(new NpgsqlParameter("id", id));
            insert.Parameters.Add(new NpgsqlParameter("body", new MemoryStream([1])));
            insert.ExecuteNonQuery();
            return _provider.Statement!;
        }
    }

    [Fact]
    public void AnotherDatabaseHasItsOwnHome()
    {
        CreateFiles(Db);
        ScratchDatabase other = CreateDatabase();
        Plan(Database.ConnectionString);
        Assert.NotNull(_provider.Tables!.Find(Files));

        using LobConnection db = Open(other.ConnectionString);
        Assert.Null(_provider.Tables.Find(Files));
    }

    [Fact]
    public void AnotherRoleHasItsOwnHome()
    {
        CreateFiles(Db);
        Plan(Database.ConnectionString);
        Assert.NotNull(_provider.Tables!.Find(Files));

        using LobConnection db = Open(new NpgsqlConnectionStringBuilder(Database.ConnectionString) { Options = "-c role=pg_monitor" }.ConnectionString);
        Assert.Equal("pg_monitor", db.One<string>("select current_user::text"));
        Assert.Null(_provider.Tables.Find(Files));
    }

    [Fact]
    public void APlanIsNotSharedBetweenPrefetchSizes()
    {
        CreateFiles(Db);

        Assert.NotEqual(Plan(Database.ConnectionString, new LobOptions { PrefetchSize = 1 }).Text, Plan(Database.ConnectionString, new LobOptions { PrefetchSize = 2 }).Text);
    }

    [Fact]
    public void APlanEndsWithTheDescriptionThatItRestsOn()
    {
        CreateFiles(Db);
        SqlStatement first = Plan(Database.ConnectionString);

        _provider.Tables!.Forget(Files);
        Assert.NotSame(first, Plan(Database.ConnectionString));
    }

    [Fact]
    public void ALaterConnectionSeesAChangedTable()
    {
        CreateFiles(Db);
        Plan(Database.ConnectionString);
        Db.Run("alter table files drop column id, add column name text default 'new'");

        using LobConnection db = Open(Database.ConnectionString);
        ResultSet rows = db.CreateStatement().ExecuteQuery(Query);
        Assert.True(rows.Next());
        Assert.Equal(("0102", "new"), (Convert.ToHexString(rows.GetBytes(1)!), rows.GetString(2)));
    }

    [Fact]
    public void ATemporaryTableStaysWithItsConnection()
    {
        CreateFiles(Db);
        Plan(Database.ConnectionString);
        using LobConnection shadowed = Open(Database.ConnectionString);
        shadowed.Run("create temporary table files(body bytea, id int primary key); insert into files values ('\\x09', 1)");

        Assert.Equal([9], shadowed.One<byte[]>(Query));
        using LobConnection other = Open(Database.ConnectionString);
        Assert.Equal(1, other.One<int>(Query));
        Assert.Equal([9], shadowed.One<byte[]>(Query));
    }

    private static void CreateFiles(LobConnection db) => db.Run("create table files(id int primary key, body bytea); insert into files values (1, '\\x0102')");

    /// <summary>Runs the query on a new connection, and gives what was sent for it.</summary>
    private SqlStatement Plan(string connectionString, LobOptions? options = null)
    {
        using LobConnection db = Open(connectionString, options);
        Assert.Equal(1, db.One<int>(Query));
        return _provider.Statement!;
    }

    private LobConnection Open(string connectionString, LobOptions? options = null)
    {
        var db = new LobConnection(new NpgsqlConnection(connectionString), _provider, options);
        db.Open();
        return db;
    }
}
