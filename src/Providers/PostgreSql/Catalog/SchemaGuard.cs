using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>What a description of a table rests on.</summary>
/// <param name="Name">The name as the query has it.</param>
/// <param name="Oid">The table that it stood for.</param>
/// <param name="RowVersion">A condition on its catalog row, which a new column, child, grant or rewrite replaces.</param>
/// <param name="CanSelect">Whether the role may select from the whole table.</param>
/// <param name="Columns">The columns that locators may use; none for a view.</param>
/// <param name="KeyIndex">The index of the key.</param>
/// <param name="IndexSum">The sum of the OIDs of its indexes, to notice that it has gained a key.</param>
internal sealed record SchemaGuard(SqlName Name, uint Oid, string RowVersion, bool CanSelect, PgColumn[] Columns, uint? KeyIndex, long IndexSum)
{
    /// <summary>
    /// Gives a subquery that fails if any of that has changed. It is a filter that runs once. The columns are checked
    /// by the parser alone, in a branch that the planner drops; the server parses again after any change to the table.
    /// </summary>
    public string ToSql()
    {
        List<string> checks =
        [
            Invariant($"{Literal(Name.ToString())}::pg_catalog.regclass = '{Oid}'::pg_catalog.regclass"),
            Invariant($"{(CanSelect ? "" : "NOT ")}pg_catalog.has_table_privilege('{Oid}'::pg_catalog.oid, 'SELECT')"),
            $"EXISTS (SELECT FROM pg_catalog.pg_class c WHERE {RowVersion})",
        ];
        if (Columns.Length > 0)
        {
            checks.Add($"(true OR EXISTS (SELECT {string.Join(", ", Columns.Select(column => $"t.{column.Quoted}"))} FROM {Name} t UNION ALL SELECT * FROM {Name}))");
            checks.Add(KeyIndex is { } index
                ? Invariant($"pg_catalog.pg_table_is_visible('{index}'::pg_catalog.oid) IS NOT NULL")
                : Invariant($"(SELECT coalesce(sum(indexrelid::int8), 0) FROM pg_catalog.pg_index WHERE indrelid = '{Oid}') = {IndexSum}"));
        }

        return $"(SELECT /* LobDriver: fails if the schema has changed */ WHERE 1 / ({string.Join(" AND ", checks)})::int4 = 1)";
    }

    private static string Literal(string text) => $"E'{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("'", "''", StringComparison.Ordinal)}'";
}
