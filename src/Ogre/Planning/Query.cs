namespace LobDriver.Ogre;

/// <summary>
/// The SQL for a unit. Its attributes come first. Where there are lists, the keys of all outer rows follow and order the result,
/// so that the rows of a list come in step with their parents'.
/// </summary>
/// <param name="Sql">The text.</param>
/// <param name="Parameters">The constants.</param>
/// <param name="OuterKeys">How many columns tell a row's parent.</param>
/// <param name="Keys">How many tell the row itself, those included.</param>
internal sealed record Query(string Sql, IReadOnlyList<object> Parameters, int OuterKeys, int Keys)
{
    public static Query Of(Unit unit, bool isOrdered)
    {
        SourceTable[] tables = [.. unit.Lineage.SelectMany(level => level.Tables)];
        Condition[] conditions = [.. unit.Lineage.SelectMany(level => level.Conditions)];
        string[] keys = isOrdered || unit.Parent is not null ? [.. tables.SelectMany(table => table.Identity)] : [];
        IEnumerable<string> attributes = unit.Attributes.Select(Selected);
        IEnumerable<string> joins =
            from table in tables
            from column in table.Columns
            where column != column.Attribute.Source
            select $"{column.Attribute.Source.Compared} = {column.Compared}";
        string[] clauses =
        [
            Clause("SELECT", ",\n  ", attributes.Concat(keys).DefaultIfEmpty("1")),
            Clause("FROM", ", ", tables.Select(table => $"{table.Table.QuotedName} {SqlSyntax.Quote(table.Alias)}")),
            Clause("WHERE", "\n  AND ", joins.Concat(conditions.Select(condition => condition.Sql))),
            Clause("ORDER BY", ", ", keys),
        ];
        string sql = string.Concat(clauses).TrimEnd('\n');
        int outerKeys = tables.Except(unit.Tables).Sum(table => table.Identity.Count);
        return new Query(sql, [.. conditions.SelectMany(condition => condition.Values)], outerKeys, keys.Length);
    }

    private static string Selected(ObjectAttribute attribute)
    {
        SourceColumn source = attribute.Source;
        bool isPlain = attribute.Name == source.Name && source.Selected == source.Sql;
        return isPlain ? source.Sql : $"{source.Selected} AS {SqlSyntax.Quote(attribute.Name)}";
    }

    private static string Clause(string keyword, string separator, IEnumerable<string> items) => items.Any() ? $"{keyword} {string.Join(separator, items)}\n" : "";
}
