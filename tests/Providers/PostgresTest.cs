using LobDriver.TestServers;
using Npgsql;

namespace LobDriver.ProviderTests;

/// <summary>A test with an empty PostgreSQL database of its own.</summary>
public abstract class PostgresTest : IDisposable
{
    private readonly List<IDisposable> _owned = [];

    protected ScratchDatabase Database => field ??= CreateDatabase();

    protected LobConnection Db => field ??= Connect();

    public void Dispose()
    {
        _owned.Reverse();
        _owned.ForEach(owned => owned.Dispose());
        GC.SuppressFinalize(this);
    }

    protected LobConnection Connect(ScratchDatabase? database = null, LobOptions? options = null)
    {
        LobConnection connection = new NpgsqlConnection((database ?? Database).ConnectionString).WithLobs(options);
        _owned.Add(connection);
        connection.Open();
        return connection;
    }

    /// <summary>Creates a login that is dropped after the databases.</summary>
    protected ScratchRole CreateRole()
    {
        Assert.SkipUnless(PostgresServer.Shared.IsAvailable, PostgresServer.Shared.UnavailableReason);
        var role = new ScratchRole(PostgresServer.Shared.ConnectionString);
        _owned.Insert(0, role);
        return role;
    }

    protected LobConnection ConnectAs(ScratchRole role, LobOptions? options = null)
    {
        LobConnection connection = new NpgsqlConnection($"{role.LogIn(Database.ConnectionString)};Pooling=false").WithLobs(options);
        _owned.Add(connection);
        connection.Open();
        return connection;
    }

    protected ScratchDatabase CreateDatabase(string? encoding = null)
    {
        Assert.SkipUnless(PostgresServer.Shared.IsAvailable, PostgresServer.Shared.UnavailableReason);
        ScratchDatabase database = PostgresServer.Shared.CreateDatabase(encoding);
        _owned.Add(database);
        return database;
    }
}
