using LobDriver.TestServers;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace LobDriver.Benchmarks;

/// <summary>An empty database for one row, removed on disposal.</summary>
internal sealed class ScratchStore : IDisposable
{
    private readonly DirectoryInfo? _folder;
    private readonly ScratchDatabase? _postgres;

    public ScratchStore(Engine engine)
    {
        if (engine == Engine.Sqlite)
        {
            _folder = Directory.CreateTempSubdirectory("lobdriver-benchmark-");
            var settings = new SqliteConnectionStringBuilder { DataSource = Path.Join(_folder.FullName, "benchmark.db"), Pooling = false };
            Database = new(engine, settings.ConnectionString);
        }
        else
        {
            _postgres = PostgresServer.Shared.CreateDatabase();
            var settings = new NpgsqlConnectionStringBuilder(_postgres.ConnectionString) { MaxAutoPrepare = 32, CommandTimeout = 300 };
            Database = new(engine, settings.ConnectionString);
        }
    }

    public Database Database { get; }

    public void Dispose()
    {
        NpgsqlConnection.ClearAllPools();
        _postgres?.Dispose();
        _folder?.Delete(recursive: true);
    }
}
