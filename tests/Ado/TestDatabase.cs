using System.Data.Common;
using LobDriver.TestServers;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace LobDriver.AdoTests;

/// <summary>An empty database, removed on disposal.</summary>
internal sealed class TestDatabase : IDisposable
{
    private readonly DirectoryInfo? _folder;
    private readonly ScratchDatabase? _postgres;

    public TestDatabase(Engine engine)
    {
        if (engine == Engine.Sqlite)
        {
            _folder = Directory.CreateTempSubdirectory("lobdriver-ado-");
            ConnectionString = new SqliteConnectionStringBuilder { DataSource = Path.Join(_folder.FullName, "test.db"), DefaultTimeout = 1 }.ConnectionString;
            return;
        }

        Assert.SkipUnless(PostgresServer.Shared.IsAvailable, PostgresServer.Shared.UnavailableReason);
        _postgres = PostgresServer.Shared.CreateDatabase();
        ConnectionString = _postgres.ConnectionString;
    }

    public static TheoryData<Engine> Engines => [Engine.Sqlite, Engine.PostgreSql];

    public string ConnectionString { get; }

    public bool IsSqlite => _folder is not null;

    public string BinaryType => IsSqlite ? "blob" : "bytea";

    public DbProviderFactory Factory => IsSqlite ? SqliteFactory.Instance : NpgsqlFactory.Instance;

    public DbConnection Bare() => IsSqlite ? new SqliteConnection(ConnectionString) : new NpgsqlConnection(ConnectionString);

    public LobConnection Open(LobOptions? options = null)
    {
        LobConnection connection = Bare().WithLobs(options);
        connection.Open();
        return connection;
    }

    public void Execute(string sql)
    {
        using DbConnection connection = Bare();
        connection.Open();
        using DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    public void CreateFiles() => Execute($"create table files (id integer primary key, name text, body {BinaryType})");

    public void Dispose()
    {
        using (var pooled = new SqliteConnection(IsSqlite ? ConnectionString : ""))
            SqliteConnection.ClearPool(pooled);
        _folder?.Delete(recursive: true);
        _postgres?.Dispose();
    }
}
