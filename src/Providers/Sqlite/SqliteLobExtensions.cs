using LobDriver.Sqlite;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;

namespace LobDriver;

/// <summary>Adds LobDriver to Microsoft.Data.Sqlite.</summary>
public static class SqliteLobExtensions
{
    /// <summary>Wraps a connection, open or closed. Use and dispose the result in its place.</summary>
    public static LobConnection WithLobs(this SqliteConnection connection, LobOptions? options = null) => new(connection, SqliteProvider.Instance, options);

    /// <summary>Registers a SQLite database, as <see cref="LobServiceCollectionExtensions.AddLobDataSource"/> does any.</summary>
    public static IServiceCollection AddSqliteLobs(this IServiceCollection services, string connectionString, LobOptions? options = null, object? serviceKey = null)
    {
        ArgumentNullException.ThrowIfNull(connectionString);
        return services.AddLobDataSource(_ => SqliteFactory.Instance.CreateDataSource(connectionString), options, serviceKey);
    }
}
