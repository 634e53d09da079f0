using System.Data.Common;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace LobDriver;

/// <summary>Registers LobDriver for dependency injection.</summary>
public static class LobServiceCollectionExtensions
{
    /// <summary>
    /// Registers one <see cref="LobDataSource"/>, and a closed <see cref="LobConnection"/> for each scope. They serve as
    /// <see cref="DbDataSource"/> and <see cref="DbConnection"/> too, and log to the category <c>LobDriver</c>.
    /// </summary>
    /// <param name="services">The services.</param>
    /// <param name="createDataSource">Creates the provider's data source, which the container then disposes.</param>
    /// <param name="options">The settings of the connections.</param>
    /// <param name="serviceKey">A key, to tell several databases apart.</param>
    public static IServiceCollection AddLobDataSource(this IServiceCollection services, Func<IServiceProvider, DbDataSource> createDataSource, LobOptions? options = null, object? serviceKey = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(createDataSource);
        options = options?.Clone();
        return services
            .AddKeyedSingleton(serviceKey, (provider, _) =>
            {
                LobDataSource source = createDataSource(provider).WithLobs(options);
                source.Logger ??= provider.GetService<ILoggerFactory>()?.CreateLogger(Lobs.Telemetry.Name);
                return source;
            })
            .AddKeyedSingleton<DbDataSource>(serviceKey, (provider, key) => provider.GetRequiredKeyedService<LobDataSource>(key))
            .AddKeyedScoped(serviceKey, (provider, key) => provider.GetRequiredKeyedService<LobDataSource>(key).CreateConnection())
            .AddKeyedScoped<DbConnection>(serviceKey, (provider, key) => provider.GetRequiredKeyedService<LobConnection>(key));
    }
}
