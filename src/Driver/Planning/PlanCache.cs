using LobDriver.Escapes;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Planning;

/// <summary>Remembers lexed scripts and query plans. The provider checks a plan's tables each time it runs.</summary>
internal sealed class PlanCache(ConnectionSession session)
{
    public const int MaxCachedLength = 16 << 10;

    private const int MaxEntries = 256;

    private readonly Dictionary<string, IReadOnlyList<SqlStatement>> _scripts = [];
    private readonly Dictionary<(SqlStatement Statement, bool NeedsBaseRow, LobFetchMode Mode), QueryPlan> _plans = [];
    private readonly Dictionary<string, IReadOnlyList<SqlStatement>> _untranslatedScripts = [];

    public IReadOnlyList<SqlStatement> Parse(string sql, bool escapes = true)
    {
        ArgumentNullException.ThrowIfNull(sql);
        Dictionary<string, IReadOnlyList<SqlStatement>> scripts = escapes ? _scripts : _untranslatedScripts;
        if (scripts.TryGetValue(sql, out IReadOnlyList<SqlStatement>? script))
            return script;
        if (sql.Contains('\0'))
            throw new ArgumentException("The SQL holds a NUL character. Bind such text as a parameter.", nameof(sql));
        script = SqlStatement.Parse(escapes ? EscapeTranslator.Translate(sql, session.Syntax, session.Escapes) : sql, session.Syntax);
        if (script.Count == 0)
            throw new ArgumentException("The SQL holds no statement.", nameof(sql));
        if (script.Any(statement => statement.HasNumberedParameter))
            throw new ArgumentException("The SQL has a numbered placeholder. Write a plain ? for each parameter.", nameof(sql));
        if (sql.Length <= MaxCachedLength)
            Add(scripts, sql, script);
        return script;
    }

    public async ValueTask<QueryPlan> PlanAsync(SqlStatement statement, bool needsBaseRow, LobFetchMode mode, IoMode io)
    {
        if (_plans.TryGetValue((statement, needsBaseRow, mode), out QueryPlan? plan))
            return plan;
        plan = await QueryPlanner.PlanAsync(statement, needsBaseRow, session, mode, io).ConfigureAwait(false);

        // A refusal sends nothing, so no guard would tell that its reason has gone.
        if (plan.IsReusable && (!needsBaseRow || plan.BaseRow is not null) && statement.Text.Length <= MaxCachedLength)
            Add(_plans, (statement, needsBaseRow, mode), plan);
        return plan;
    }

    public void Forget(SqlStatement statement)
    {
        foreach (var key in _plans.Keys.Where(key => key.Statement == statement))
            _plans.Remove(key);
    }

    private static void Add<TKey, TValue>(Dictionary<TKey, TValue> cache, TKey key, TValue value)
        where TKey : notnull
    {
        if (cache.Count == MaxEntries)
            cache.Clear();
        cache[key] = value;
    }
}
