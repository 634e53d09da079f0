using Npgsql;

namespace LobDriver.TestServers;

/// <summary>A PostgreSQL login with no privileges. Dispose it after the databases that name it.</summary>
public sealed class ScratchRole : IDisposable
{
    private readonly string _password = Secret.Create();
    private readonly string _serverConnectionString;

    public ScratchRole(string serverConnectionString)
    {
        _serverConnectionString = serverConnectionString;
        ExecuteOnServer($"create role {Name} login noinherit password '{_password}'");
    }

    public string Name { get; } = $"lobdriver_{Guid.NewGuid():N}";

    /// <summary>Gives the connection string that reaches the same database as this role.</summary>
    public string LogIn(string connectionString) => new NpgsqlConnectionStringBuilder(connectionString) { Username = Name, Password = _password }.ConnectionString;

    public void Dispose() => ExecuteOnServer($"drop role {Name}");

    private void ExecuteOnServer(string sql)
    {
        using var connection = new NpgsqlConnection(_serverConnectionString);
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
