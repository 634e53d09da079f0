using LobDriver.PostgreSql;
using LobDriver.Providers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace LobDriver;

/// <summary>Adds LobDriver to Npgsql.</summary>
public static class PostgreSqlLobExtensions
{
    /// <summary>Wraps a connection, open or closed. Use and dispose the result in its place.</summary>
    public static LobConnection WithLobs(this NpgsqlConnection connection, LobOptions? options = null) => AdoExtensions.WithLobs(connection, options);

    /// <summary>Registers a PostgreSQL database, as <see cref="LobServiceCollectionExtensions.AddLobDataSource"/> does any.</summary>
    public static IServiceCollection AddPostgreSqlLobs(this IServiceCollection services, string connectionString, LobOptions? options = null, object? serviceKey = null)
    {
        ArgumentNullException.ThrowIfNull(connectionString);
        return services.AddLobDataSource(provider => new NpgsqlDataSourceBuilder(connectionString).UseLoggerFactory(provider.GetService<ILoggerFactory>()).Build(), options, serviceKey);
    }

    /// <summary>
    /// Installs triggers that remove a column's large object at commit when its row has been deleted or its value replaced,
    /// unless an oid column anywhere in the database still holds it. They work for every client. Calling it again changes nothing.
    /// </summary>
    /// <param name="connection">An open PostgreSQL connection.</param>
    /// <param name="table">The table as SQL would name it, such as <c>files</c> or <c>archive."Old Files"</c>.</param>
    /// <param name="column">An oid or lo column, as SQL would name it.</param>
    public static void EnableLargeObjectCleanup(this LobConnection connection, string table, string column) =>
        IoMode.Result(SetCleanupAsync(connection, table, column, enabled: true, IoMode.Sync));

    /// <inheritdoc cref="EnableLargeObjectCleanup"/>
    public static Task EnableLargeObjectCleanupAsync(this LobConnection connection, string table, string column, CancellationToken cancellationToken = default) =>
        SetCleanupAsync(connection, table, column, enabled: true, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Removes the triggers of <see cref="EnableLargeObjectCleanup"/> from a column.</summary>
    public static void DisableLargeObjectCleanup(this LobConnection connection, string table, string column) =>
        IoMode.Result(SetCleanupAsync(connection, table, column, enabled: false, IoMode.Sync));

    /// <inheritdoc cref="DisableLargeObjectCleanup"/>
    public static Task DisableLargeObjectCleanupAsync(this LobConnection connection, string table, string column, CancellationToken cancellationToken = default) =>
        SetCleanupAsync(connection, table, column, enabled: false, IoMode.Async(cancellationToken)).AsTask();

    private static async ValueTask SetCleanupAsync(LobConnection connection, string table, string column, bool enabled, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentException.ThrowIfNullOrWhiteSpace(table);
        ArgumentException.ThrowIfNullOrWhiteSpace(column);
        await connection.RunInScopeAsync<PgSession>(
            session =>
            {
                session.PreferReadCommitted();
                return LargeObjectCleanup.SetAsync(session.Wire, table, column, enabled, io);
            },
            io).ConfigureAwait(false);
    }
}
