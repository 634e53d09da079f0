using LobDriver.Planning;
using LobDriver.Providers;

namespace LobDriver.Caches;

/// <summary>The query plans of one open connection, which it shares with its home where it can. The provider checks a plan's tables each time it runs.</summary>
internal sealed class PlanCache(CacheHome home, LobProvider provider, ProviderSession session)
{
    private const int MaxPlans = 256;

    private readonly Dictionary<PlanRequest, QueryPlan> _plans = [];

    public async ValueTask<QueryPlan> PlanAsync(PlanRequest request, IoMode io)
    {
        if (_plans.TryGetValue(request, out QueryPlan? known))
            return known;
        if (home.Plans.Find(request) is { } shared && RestsOnHome(shared))
            return Keep(request, shared);

        QueryPlan plan = await QueryPlanner.PlanAsync(request, provider, session, io).ConfigureAwait(false);
        if (!IsWorthKeeping(request, plan))
            return plan;
        if (RestsOnHome(plan))
            home.Plans.Keep(request, plan, ScriptCache.WeightOf(plan.Statement.Text));
        return Keep(request, plan);
    }

    /// <summary>Forgets the plans of a statement, whose tables have changed.</summary>
    public void Forget(SqlStatement statement)
    {
        foreach (PlanRequest request in _plans.Keys.Where(request => request.Statement == statement))
        {
            _plans.Remove(request);
            home.Plans.Forget(request);
        }
    }

    private static bool IsWorthKeeping(PlanRequest request, QueryPlan plan)
    {
        // A refusal sends nothing, so no guard would tell that its reason has gone.
        bool isRefusal = request.NeedsBaseRow && plan.BaseRow is null;
        return plan.IsReusable && !isRefusal && request.Statement.Text.Length <= ScriptCache.MaxCachedLength;
    }

    /// <summary>Whether any connection of the home would make the same plan now.</summary>
    private bool RestsOnHome(QueryPlan plan)
    {
        foreach ((SqlName name, TableInfo table) in plan.Lookups)
        {
            if (home.Tables.Find(name) != table)
                return false;
        }

        return plan.Lookups.Length > 0;
    }

    private QueryPlan Keep(PlanRequest request, QueryPlan plan)
    {
        if (_plans.Count == MaxPlans)
            _plans.Clear();
        _plans[request] = plan;
        return plan;
    }
}
