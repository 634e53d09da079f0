namespace LobDriver.Conformance.Runners;

/// <summary>Statements that give one bound value to two rows of <c>t (id, body)</c>, which starts with the rows 1 and 2.</summary>
public static class SharingStatements
{
    public static IReadOnlyDictionary<string, string> All { get; } = new Dictionary<string, string>
    {
        ["update"] = "update t set body = ? where id in (1, 2)",
        ["update all"] = "update t set body = coalesce(?::oid, null)",
        ["update from"] = "update t set body = ? from (values (1), (2)) v (id) where t.id = v.id",
        ["insert select"] = "insert into t select id, ? from generate_series(3, 4) id",
        ["upsert"] = "insert into t values (1), (2) on conflict (id) do update set body = ?",
        ["with"] = "with wanted as (values (1), (2)) update t set body = ? where id in (table wanted)",
        ["inside with"] = "with done as (update t set body = ? returning id) insert into log select id from done",
        ["view"] = "update v set body = ?",
    };
}
