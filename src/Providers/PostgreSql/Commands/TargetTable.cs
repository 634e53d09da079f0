using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>What decides whether the large objects of an INSERT or UPDATE can be followed into its rows.</summary>
/// <param name="OidColumns">The quoted oid columns that RETURNING can give without changing what the statement does; else none.</param>
/// <param name="HasBeforeTrigger">Whether a trigger could put an OID elsewhere.</param>
/// <param name="CanUpdate">Whether the role may change those columns afterwards.</param>
internal sealed record TargetTable(string[] OidColumns, bool HasBeforeTrigger, bool CanUpdate)
{
    // RETURNING adds the policies for SELECT to a write. That is harmless where the write has those very policies anyway.
    private const string Sql = """
        WITH RECURSIVE oid_type AS (SELECT 26::oid AS typid UNION SELECT t.oid FROM pg_catalog.pg_type t JOIN oid_type ON t.typbasetype = typid)
        SELECT ARRAY(SELECT pg_catalog.quote_ident(a.attname) FROM pg_catalog.pg_attribute a
          WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped AND a.atttypid IN (TABLE oid_type)),
          EXISTS (SELECT FROM pg_catalog.pg_trigger g
            WHERE g.tgtype & 3 = 3 AND (g.tgrelid = c.oid OR g.tgrelid IN (SELECT relid FROM pg_catalog.pg_partition_tree(c.oid)))),
          pg_catalog.has_table_privilege(c.oid, 'UPDATE')
        FROM pg_catalog.pg_class c
        WHERE c.oid = pg_catalog.to_regclass($1) AND c.relkind IN ('r', 'p') AND NOT c.relhasrules AND pg_catalog.has_table_privilege(c.oid, 'SELECT')
          AND NOT (pg_catalog.row_security_active(c.oid) AND EXISTS (SELECT FROM pg_catalog.pg_policy p WHERE p.polrelid = c.oid AND (p.polcmd <> '*'
            OR pg_catalog.pg_get_expr(coalesce(p.polwithcheck, p.polqual), c.oid) IS DISTINCT FROM pg_catalog.pg_get_expr(p.polqual, c.oid))))
        """;

    /// <summary>A target of which nothing is known.</summary>
    public static TargetTable Hidden { get; } = new([], HasBeforeTrigger: false, CanUpdate: false);

    public static ValueTask<TargetTable> ReadAsync(PgWire wire, SqlName table, IoMode io) => wire.RunAsync(
        [PgIo.Command(Sql, PgIo.Value(table.ToString()))],
        async reader => await reader.ReadAsync(io).ConfigureAwait(false)
            ? new TargetTable(reader.GetFieldValue<string[]>(0), reader.GetBoolean(1), reader.GetBoolean(2))
            : Hidden,
        io);
}
