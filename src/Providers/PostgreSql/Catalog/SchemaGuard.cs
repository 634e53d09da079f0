using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>Checks, inside a query, what the description of a table rests on.</summary>
internal static class SchemaGuard
{
    /// <summary>Explains the failure to whoever reads the server's log.</summary>
    public const string Comment = "/* LobDriver: fails if the schema has changed */";

    /// <summary>
    /// Gives a subquery that fails if any of that has changed. It is a filter that runs once. The columns are checked
    /// by the parser alone, in a branch that the planner drops; the server parses again after any change to the table.
    /// </summary>
    /// <param name="name">The name as the query has it.</param>
    /// <param name="table">The table that it stood for.</param>
    /// <param name="key">The index by which its rows are found, if there is one.</param>
    public static string ToSql(SqlName name, TableFacts table, UniqueIndex? key)
    {
        List<string> checks =
        [
            Invariant($"{Literal(name.ToString())}::pg_catalog.regclass = '{table.Oid}'::pg_catalog.regclass"),
            Invariant($"{(table.CanSelect ? "" : "NOT ")}pg_catalog.has_table_privilege('{table.Oid}'::pg_catalog.oid, 'SELECT')"),
            $"EXISTS (SELECT FROM pg_catalog.pg_class c WHERE {VersionOf(table)})",
        ];
        if (table is { IsTraceable: true, Columns.Count: > 0 })
        {
            checks.Add($"(true OR EXISTS (SELECT {string.Join(", ", table.Columns.Values.Select(column => $"t.{column.Quoted}"))} FROM {name} t UNION ALL SELECT * FROM {name}))");
            checks.Add(key is not null
                ? Invariant($"pg_catalog.pg_table_is_visible('{key.Oid}'::pg_catalog.oid) IS NOT NULL")
                : Invariant($"(SELECT coalesce(sum(indexrelid::int8), 0) FROM pg_catalog.pg_index WHERE indrelid = '{table.Oid}') = {table.IndexSum}"));
        }

        // Dropping NOT NULL leaves both the table's catalog row and the index as they are.
        if (key is { IsPrimary: false })
            checks.Add(Invariant($"NOT EXISTS (SELECT FROM pg_catalog.pg_attribute WHERE attrelid = '{table.Oid}' AND attnum IN ({string.Join(", ", key.Columns)}) AND NOT attnotnull)"));

        return $"(SELECT {Comment} WHERE 1 / ({string.Join(" AND ", checks)})::int4 = 1)";
    }

    /// <summary>A condition on the table's catalog row <c>c</c>, and on the names of its chunked columns, which change without that row.</summary>
    public static string VersionOf(TableFacts table)
    {
        IEnumerable<string> names =
            from column in table.Columns
            where column.Value.ChunkedId is not null
            select Invariant($" AND (SELECT attname FROM pg_catalog.pg_attribute WHERE attrelid = '{table.Oid}' AND attnum = {column.Key}) = {Literal(column.Value.Name)}");
        return table.RowVersion + string.Concat(names);
    }

    public static string Literal(string text) => $"E'{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("'", "''", StringComparison.Ordinal)}'";
}
