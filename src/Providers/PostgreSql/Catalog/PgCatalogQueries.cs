using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>Reads pg_catalog, because information_schema hides other owners' constraints and cannot tell namesakes apart.</summary>
internal static class PgCatalogQueries
{
    private const string IsUserSchema = "n.nspname !~ '^pg_' AND n.nspname NOT IN ('information_schema', 'lobdriver')";

    private const string Relations = """
        SELECT n.nspname::text, c.relname::text, CASE c.relkind WHEN 'v' THEN 'VIEW' WHEN 'm' THEN 'MATERIALIZED VIEW' WHEN 'f' THEN 'EXTERNAL' ELSE 'TABLE' END
        FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f')
        """;

    private const string TableOid =
        "(SELECT c.oid FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE n.nspname = ? AND c.relname = ?)";

    // A constraint with a parent is a copy that the server made for a partition, on either side.
    private static readonly string ForeignKeys = $"""
        SELECT k.oid::text, k.conname::text, n.nspname::text, c.relname::text, a.attname::text, pn.nspname::text, pc.relname::text, pa.attname::text,
          {Action("k.confupdtype")}, {Action("k.confdeltype")}
        FROM pg_catalog.pg_constraint k CROSS JOIN pg_catalog.generate_subscripts(k.conkey, 1) place
          JOIN pg_catalog.pg_class c ON c.oid = k.conrelid JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
          JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = k.conkey[place]
          JOIN pg_catalog.pg_class pc ON pc.oid = k.confrelid JOIN pg_catalog.pg_namespace pn ON pn.oid = pc.relnamespace
          JOIN pg_catalog.pg_attribute pa ON pa.attrelid = pc.oid AND pa.attnum = k.confkey[place]
        WHERE k.contype = 'f' AND k.conparentid = 0
        """;

    public static CatalogQueries All { get; } = new()
    {
        ProductName = "PostgreSQL",
        Schemas = $"SELECT n.nspname::text FROM pg_catalog.pg_namespace n WHERE {IsUserSchema}",
        Tables = $"{Relations} AND NOT c.relispartition AND coalesce(n.nspname = ?::text, {IsUserSchema})",
        Table = $"{Relations} AND coalesce(n.nspname = ?::text, pg_catalog.pg_table_is_visible(c.oid)) AND c.relname = ?",
        Columns = $"""
            WITH RECURSIVE col AS (
              SELECT attnum, attname, atttypid AS typid, atttypmod AS typmod, attnotnull AS required, attidentity, attgenerated, pg_catalog.pg_get_expr(adbin, adrelid) AS initial
              FROM pg_catalog.pg_attribute LEFT JOIN pg_catalog.pg_attrdef ON adrelid = attrelid AND adnum = attnum
              WHERE attrelid = {TableOid} AND attnum > 0 AND NOT attisdropped
              UNION ALL
              SELECT attnum, attname, t.typbasetype, t.typtypmod, required OR t.typnotnull, attidentity, attgenerated, coalesce(initial, pg_catalog.pg_get_expr(t.typdefaultbin, 0))
              FROM col JOIN pg_catalog.pg_type t ON t.oid = typid AND t.typtype = 'd')
            SELECT attname::text, pg_catalog.format_type(typid, typmod), CASE attgenerated WHEN '' THEN initial END, NOT required,
              attidentity <> '' OR coalesce(initial LIKE 'nextval(%', false), attgenerated <> ''
            FROM col JOIN pg_catalog.pg_type t ON t.oid = typid AND t.typtype <> 'd' ORDER BY attnum
            """,
        UniqueKeys = $"""
            SELECT i.indexrelid::text, x.relname::text, i.indisprimary::bool, a.attname::text
            FROM pg_catalog.pg_index i JOIN pg_catalog.pg_class x ON x.oid = i.indexrelid CROSS JOIN pg_catalog.generate_series(0, i.indnkeyatts - 1) place
              JOIN pg_catalog.pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[place]
            WHERE i.indrelid = {TableOid} AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL ORDER BY place
            """,
        ImportedKeys = $"{ForeignKeys} AND k.conrelid = {TableOid} ORDER BY place",
        ExportedKeys = $"{ForeignKeys} AND k.confrelid = {TableOid} ORDER BY place",
    };

    private static string Action(string code) =>
        $"CASE {code} WHEN 'r' THEN 'RESTRICT' WHEN 'c' THEN 'CASCADE' WHEN 'n' THEN 'SET NULL' WHEN 'd' THEN 'SET DEFAULT' ELSE 'NO ACTION' END";
}
