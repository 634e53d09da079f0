namespace LobDriver.Conformance.Runners;

/// <summary>Tables <c>t (n, k, body)</c> whose two rows, with n of 1 and 2, are hard to tell apart or to find by their key.</summary>
public static class KeyTables
{
    private const string OffPath = "create schema elsewhere; create extension ltree schema elsewhere; create extension citext schema elsewhere; create extension cube schema elsewhere;";

    public static IReadOnlyDictionary<string, string> All { get; } = new Dictionary<string, string>
    {
        ["float8"] = Keyed("float8", "0.3", "0.30000000000000004"),
        ["float4"] = Keyed("float4", "0.3", "0.30000004"),
        ["float array"] = Keyed("float8[]", "{0.3}", "{0.30000000000000004}"),
        ["float range"] = Keyed("span", "[0.3,1)", "[0.30000000000000004,1)"),
        ["record"] = Keyed("reading", "(2024-02-03,0.3,sad,{})", "(2024-03-02,0.3,sad,{})"),
        ["date"] = Keyed("date", "2024-02-03", "2024-03-02"),
        ["date range"] = Keyed("daterange", "[2024-02-03,)", "[2024-03-02,)"),
        ["moment range"] = Keyed("tstzrange", "[2024-02-03 00:00+05:30,)", "[2024-02-03 00:00+02,)"),
        ["interval"] = Keyed("interval", "-1 day -1 hour", "-1 day +1 hour"),
        ["money"] = Keyed("money", "-92233720368547758.08", "-92233720368547758.07"),
        ["bytea"] = Keyed("bytea", @"\x00", @"\x5c"),
        ["bit"] = Keyed("bit(2)", "10", "11"),
        ["char"] = Keyed("char(2)", "ab", "ac"),
        ["regclass"] = Keyed("regclass", "pg_class", "pg_type"),
        ["enum domain"] = Keyed("feeling", "sad", "a \"b\", c"),
        ["ltree off the path"] = "drop extension ltree, citext;" + OffPath + Keyed("elsewhere.ltree", "a.b", "a.c"),
        ["citext off the path"] = "drop extension ltree, citext;" + OffPath + Keyed("elsewhere.citext", "Ab", "c"),
        ["cube off the path"] = "drop extension ltree, citext;" + OffPath + Keyed("elsewhere.cube", "1", "2"),
        ["other collation"] = """
            create collation caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
            create table t (n int, k text collate caseless not null, body bytea);
            create unique index on t (k collate "C");
            insert into t values (1, 'a'), (2, 'A')
            """,
    };

    private static string Keyed(string type, string first, string second) =>
        $"create table t (n int, k {type} primary key, body bytea); insert into t values (1, '{first}'), (2, '{second}')";
}
