using LobDriver.Sqlite;
using Microsoft.Data.Sqlite;

namespace LobDriver;

/// <summary>Adds LobDriver to Microsoft.Data.Sqlite.</summary>
public static class SqliteLobExtensions
{
    /// <summary>Wraps a connection, open or closed. Use and dispose the result in its place.</summary>
    public static LobConnection WithLobs(this SqliteConnection connection, LobOptions? options = null) => new(connection, SqliteProvider.Instance, options);
}
