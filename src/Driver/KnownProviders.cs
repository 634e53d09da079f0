using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>
/// Finds the adapter of a connection that the caller knows only as a <see cref="DbConnection"/>, so that a
/// variable's type does not decide what it can do. The packages are named, not referenced.
/// </summary>
internal static class KnownProviders
{
    private static readonly Lazy<LobProvider?> Sqlite = new(() => Create(Type.GetType("LobDriver.Sqlite.SqliteProvider, LobDriver.Sqlite")));
    private static readonly Lazy<LobProvider?> PostgreSql = new(() => Create(Type.GetType("LobDriver.PostgreSql.PostgreSqlProvider, LobDriver.PostgreSql")));
    private static readonly Lazy<LobProvider?> Oracle = new(() => Create(Type.GetType("LobDriver.Oracle.OracleProvider, LobDriver.Oracle")));
    private static readonly GenericProvider Generic = new();

    public static LobConnection Wrap(DbConnection connection, LobProvider? provider, LobOptions? options)
    {
        ArgumentNullException.ThrowIfNull(connection);
        provider ??= For(connection.GetType()) ?? Generic;
        return connection.GetType().Name == nameof(NpgsqlConnection) ? new NpgsqlConnection(connection, provider, options) : new LobConnection(connection, provider, options);
    }

    private static LobProvider? For(Type? type) => type?.FullName switch
    {
        null => null,
        "Microsoft.Data.Sqlite.SqliteConnection" => Sqlite.Value,
        "Npgsql.NpgsqlConnection" => PostgreSql.Value,
        "Oracle.ManagedDataAccess.Client.OracleConnection" => Oracle.Value,
        _ => For(type.BaseType),
    };

    private static LobProvider? Create([DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicParameterlessConstructor)] Type? type) =>
        type is null ? null : (LobProvider?)Activator.CreateInstance(type);

    /// <summary>Dapper sends a list as one array only on a connection whose class has this name.</summary>
    private sealed class NpgsqlConnection(DbConnection connection, LobProvider provider, LobOptions? options) : LobConnection(connection, provider, options);
}
