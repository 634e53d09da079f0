namespace LobDriver.ProviderTests;

/// <summary>Writes a SELECT over <see cref="QueryDatabase"/> that is nearly always valid. If it has ORDER BY, that orders its rows fully.</summary>
internal sealed class RandomQuery(Draws draws, Engine engine)
{
    private readonly List<(string Name, string[] Columns)> _sources = [];
    private readonly List<string> _commonTables = [];
    private readonly List<string> _labels = [];

    public bool IsOrdered { get; } = draws.OneIn(2);

    private bool IsSqlite => engine == Engine.Sqlite;

    private string RowOrder => string.Join(", ", _sources.Select(source => $"{source.Name}.uid"));

    public string Write()
    {
        string from = Source() + string.Concat(Enumerable.Range(0, draws.Pick(0, 0, 1, 1, 1, 2)).Select(_ => Join()));
        string[] items = [.. Enumerable.Range(0, draws.Between(1, 4)).Select(_ => Item())];
        string[] clauses =
        [
            _commonTables.Count > 0 ? $"with {string.Join(", ", _commonTables)}" : "",
            draws.Pick("select", "SELECT", "select all"),
            string.Join("," + Gap(), items),
            "from",
            from,
            Sometimes(3, Where),
            Sometimes(8, () => $"window w as (order by {RowOrder})"),
            IsOrdered ? $"order by {Sometimes(1, () => SortKey(items.Length))}{Sometimes(3, () => SortKey(items.Length))}{RowOrder}" : "",
            IsOrdered ? Sometimes(3, () => draws.Pick("limit 2", "limit 3 offset 1", IsSqlite ? "limit 1, 2" : "offset 1 rows fetch first 2 rows only")) : "",
            IsSqlite ? "" : Sometimes(10, () => draws.Pick("for update", $"for key share of {_sources[0].Name}")),
            draws.Pick("", "", ";", "-- from"),
        ];
        return string.Concat(clauses.Where(clause => clause.Length > 0).Select(clause => Gap() + clause));
    }

    private string Gap() => draws.OneIn(5) ? draws.Pick("\n", "\t", "/**/", " /* from ', */ ", " -- , \"x from\n") : " ";

    private string Sometimes(int chances, Func<string> write) => draws.OneIn(chances) ? write() : "";

    private string Spell(string name) => name[0] == '"' || !draws.OneIn(4) ? name
        : IsSqlite ? draws.Pick($"[{name}]", $"`{name}`", $"\"{name.ToUpperInvariant()}\"") : draws.Pick($"\"{name}\"", name.ToUpperInvariant());

    private string Source()
    {
        (string table, string[] columns) = draws.Pick(QueryDatabase.Tables);
        string alias = draws.Pick("t", "\"T .", "\"from") is var stem && stem[0] == '"' ? $"{stem}{_sources.Count}\"" : $"{stem}{_sources.Count}";
        string sql = draws.OneIn(6) ? $"{(IsSqlite ? "main" : "public")}.{table}" : Spell(table);
        switch (draws.Between(1, 12))
        {
            case 1:
                sql = $"(select {string.Join(", ", Enumerable.Reverse(columns))} from {sql})";
                break;
            case 2 when _commonTables.Count == 0:
                // It hides a table, and gives each of that table's keys another row's value.
                _commonTables.Add($"doc as (select 3 - id as id, uid, name, body from {(IsSqlite ? "main" : "public")}.doc)");
                (sql, columns) = QueryDatabase.Tables[0];
                break;
            case 3 when !_sources.Exists(source => source.Name == "loose"):
                alias = "loose";
                break;
            case > 7 when !_sources.Exists(source => source.Name == table):
                _sources.Add((table, columns));
                return sql;
        }

        _sources.Add((alias, columns));
        return $"{sql}{draws.Pick(" ", " as ")}{alias}";
    }

    private string Join()
    {
        string[] left = [.. _sources.SelectMany(source => source.Columns)];
        string right = Source();
        string[] shared = [.. _sources[^1].Columns.Where(column => left.Count(other => other == column) == 1)];
        string join = draws.Pick("join", "inner join", "left join", "left outer join", "right join", "full outer join");
        return Gap() + draws.Between(1, 7) switch
        {
            1 => draws.Pick(", ", "cross join ") + right,
            2 when _sources.Count == 2 || draws.OneIn(3) => $"natural {join} {right}",
            3 or 4 when shared.Length > 0 => $"{join} {right} using ({string.Join(", ", new[] { draws.Pick(shared), draws.Pick(shared) }.Distinct().Select(Spell))})",
            _ => $"{join} {right} on {_sources[^1].Name}.uid = {_sources[^2].Name}.uid{draws.Pick("", " + 1")}",
        };
    }

    private string Column()
    {
        (string source, string[] columns) = draws.Pick(_sources);
        string column = draws.Pick(columns);
        bool isUnambiguous = _sources.Count(other => other.Columns.Contains(column)) == 1;
        return draws.OneIn(isUnambiguous ? 2 : 12) ? Spell(column) : $"{Spell(source)}{draws.Pick(".", ".", " . ")}{Spell(column)}";
    }

    private string Item() => draws.Between(1, 12) switch
    {
        1 or 2 => "*",
        3 or 4 => $"{draws.Pick(_sources).Name}.*",
        5 => Expression() + Sometimes(2, Alias),
        _ => Column() + Sometimes(2, Alias),
    };

    private string Expression() => draws.Pick(
        "null",
        "'from, ?'",
        $"({Column()})",
        $"coalesce({Column()}, null)",
        $"{Column()} is not distinct from null",
        $"row_number() over (order by {RowOrder})",
        $"count(*) filter (where {Column()} is null) over ()",
        $"(select body from doc inside where inside.uid = {_sources[0].Name}.uid + 1)",
        "(select count(*) from part)");

    private string Alias()
    {
        _labels.Add(draws.OneIn(20) ? draws.Pick("\"lob$h0\"", "\"lob$v0\"") : draws.Pick("x", "y", "body", "id", "name", "uid", "\"X, y\"", "\"from\""));
        return draws.Pick(" as ", " as ", _labels[^1] == "name" ? " as " : " ") + Spell(_labels[^1]);
    }

    private string Where() => "where " + draws.Pick(
        $"{Column()} is not null",
        $"{_sources[^1].Name}.uid in (select id from part order by 1 limit 3)",
        $"exists (select * from loose inside where inside.grp = {_sources[0].Name}.uid)",
        IsSqlite && _labels.Count > 0 ? $"length({draws.Pick(_labels)}) > 0" : "1 = 1");

    private string SortKey(int itemCount) => draws.Pick(
        $"{draws.Between(1, itemCount)}",
        $"({draws.Between(1, itemCount)})",
        Column(),
        _labels.Count > 0 ? Spell(draws.Pick(_labels)) : Column(),
        _labels.Count > 0 ? $"({draws.Pick(_labels)})" : Column()) + draws.Pick(", ", " desc, ", " nulls last, ");
}
