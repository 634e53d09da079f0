using System.Data.Common;
using LobDriver.Planning;
using LobDriver.Providers;

namespace LobDriver.Caches;

/// <summary>
/// What is remembered for one role in one database. Like a pool of connections, it lasts as long as the process.
/// It is safe for any number of threads, and holds nothing of any connection.
/// </summary>
internal sealed class CacheHome
{
    private const int MaxHomes = 1024;
    private const int MaxPlanCharacters = 1 << 20;

    private static readonly BoundedCache<(LobProvider Provider, string Login), CacheHome> Homes = new(MaxHomes);

    private CacheHome(LobProvider provider) => Scripts = new ScriptCache(provider);

    public ScriptCache Scripts { get; }

    public TableCache Tables { get; } = new();

    /// <summary>The plans that rest only on descriptions in <see cref="Tables"/>.</summary>
    public BoundedCache<PlanRequest, QueryPlan> Plans { get; } = new(MaxPlanCharacters);

    /// <summary>Gives the home of an open connection. If the provider cannot identify its login, the connection has one to itself.</summary>
    public static CacheHome Of(LobProvider provider, DbConnection connection)
    {
        if (provider.IdentifyLogin(connection) is not { } login)
            return new CacheHome(provider);
        if (Homes.Find((provider, login)) is { } known)
            return known;

        // Two first connections may race. The loser's home then serves only itself.
        var home = new CacheHome(provider);
        Homes.Keep((provider, login), home);
        return home;
    }
}
