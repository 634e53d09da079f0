using Microsoft.Data.Sqlite;

namespace LobDriver.ProviderTests;

/// <summary>A test with an empty SQLite database of its own.</summary>
public abstract class SqliteTest : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("lobdriver-");
    private readonly List<LobConnection> _owned = [];

    protected LobConnection Db => field ??= Connect();

    protected string FilePath => Path.Combine(_folder.FullName, "test.db");

    public void Dispose()
    {
        _owned.ForEach(owned => owned.Dispose());
        _folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    protected LobConnection Connect(LobOptions? options = null)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = FilePath, Pooling = false, DefaultTimeout = 1 };
        LobConnection connection = new SqliteConnection(settings.ConnectionString).WithLobs(options);
        _owned.Add(connection);
        connection.Open();
        return connection;
    }
}
