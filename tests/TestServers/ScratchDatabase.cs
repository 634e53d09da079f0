using Npgsql;

namespace LobDriver.TestServers;

/// <summary>An empty PostgreSQL database that is dropped on disposal, even if connections to it are still open.</summary>
public sealed class ScratchDatabase : IDisposable
{
    private readonly string _name = $"lobdriver_{Guid.NewGuid():N}";
    private readonly string _serverConnectionString;

    internal ScratchDatabase(string serverConnectionString, string encoding)
    {
        _serverConnectionString = serverConnectionString;
        ConnectionString = new NpgsqlConnectionStringBuilder(serverConnectionString) { Database = _name }.ConnectionString;

        // CREATE DATABASE takes no parameters. Only template0 and the C locale go with every encoding.
        string encodingLiteral = $"'{encoding.Replace("'", "''", StringComparison.Ordinal)}'";
        ExecuteOnServer($"""create database "{_name}" template template0 encoding {encodingLiteral} locale 'C'""");
    }

    public string ConnectionString { get; }

    public void Dispose()
    {
        using (var pooled = new NpgsqlConnection(ConnectionString))
            NpgsqlConnection.ClearPool(pooled);
        ExecuteOnServer($"""drop database if exists "{_name}" with (force)""");
    }

    private void ExecuteOnServer(string sql)
    {
        using var connection = new NpgsqlConnection(_serverConnectionString);
        connection.Open();

        // Dropping a database waits for a checkpoint, which is slow after a large transfer.
        using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 300 };
        command.ExecuteNonQuery();
    }
}
