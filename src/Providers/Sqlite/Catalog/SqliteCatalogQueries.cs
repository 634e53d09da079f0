using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>Reads the pragma functions, which unlike sqlite_schema take the schema as a value. CROSS JOIN fixes the order in which they run.</summary>
internal static class SqliteCatalogQueries
{
    private const string Asked = "(SELECT ? AS schema, ? AS name) asked";

    private const string TableColumns = "t.schema, t.name, CASE t.type WHEN 'view' THEN 'VIEW' WHEN 'virtual' THEN 'EXTERNAL' ELSE 'TABLE' END";

    // A primary key has an index unless it is the rowid.
    private const string IsRowId = "(c.pk > 0 AND NOT EXISTS (SELECT 1 FROM pragma_index_list(asked.name, asked.schema) WHERE origin = 'pk'))";

    public static CatalogQueries All { get; } = new()
    {
        ProductName = "SQLite",
        Schemas = "SELECT name FROM pragma_database_list() WHERE name <> 'temp'",
        Tables = $"""
            SELECT {TableColumns} FROM pragma_table_list() t
            WHERE coalesce(t.schema = ? COLLATE NOCASE, t.schema <> 'temp') AND t.type <> 'shadow' AND {IsUsers("t.name")}
            """,
        Table = $"""
            SELECT {TableColumns} FROM {Asked} CROSS JOIN pragma_table_list(asked.name) t LEFT JOIN pragma_database_list() d ON d.name = t.schema
            WHERE coalesce(t.schema = asked.schema COLLATE NOCASE, 1) ORDER BY t.schema <> 'temp', d.seq
            """,
        Columns = $"""
            SELECT c.name, c.type, c.dflt_value, NOT (c."notnull" OR {IsRowId}), {IsRowId}, c.hidden > 1
            FROM {Asked} CROSS JOIN pragma_table_xinfo(asked.name, asked.schema) c WHERE c.hidden <> 1 ORDER BY c.cid
            """,
        UniqueKeys = $"""
            WITH asked AS (SELECT ? AS schema, ? AS name)
            SELECT '', NULL, 1, c.name, c.pk AS place FROM asked CROSS JOIN pragma_table_xinfo(asked.name, asked.schema) c WHERE c.pk > 0
            UNION ALL
            SELECT 'index ' || i.name, CASE i.origin WHEN 'c' THEN i.name END, 0, c.name, c.seqno
            FROM asked CROSS JOIN pragma_index_list(asked.name, asked.schema) i CROSS JOIN pragma_index_info(i.name, asked.schema) c
            WHERE i."unique" AND NOT i.partial AND i.origin <> 'pk' AND NOT EXISTS (SELECT 1 FROM pragma_index_info(i.name, asked.schema) WHERE cid < 0)
            ORDER BY place
            """,
        ImportedKeys = ForeignKeys("asked.name", "1"),
        ExportedKeys = ForeignKeys("", "k.\"table\" = asked.name COLLATE NOCASE"),
    };

    /// <summary>Gives the condition that a table belongs to neither SQLite nor the chunked storage.</summary>
    public static string IsUsers(string name) =>
        $"{name} NOT GLOB 'sqlite_*' AND {name} NOT IN ('lobdriver_store', 'lobdriver_columns', 'lobdriver_nodes', 'lobdriver_links', 'lobdriver_chunks', 'lobdriver_holders')";

    // A key spells its parent as its author did, and names no columns if it refers to the primary key. The parent need not exist.
    private static string ForeignKeys(string child, string condition) => $"""
        SELECT k.id || ' ' || t.name, NULL, t.schema, t.name, k."from", t.schema, p.name,
          (SELECT c.name FROM pragma_table_xinfo(p.name, p.schema) c WHERE coalesce(c.name = k."to" COLLATE NOCASE, c.pk = k.seq + 1
            AND (SELECT max(pk) FROM pragma_table_xinfo(p.name, p.schema)) = (SELECT count(*) FROM pragma_foreign_key_list(t.name, t.schema) WHERE id = k.id))),
          k.on_update, k.on_delete
        FROM {Asked} CROSS JOIN pragma_table_list({child}) t CROSS JOIN pragma_foreign_key_list(t.name, t.schema) k CROSS JOIN pragma_table_list(k."table") p
        WHERE t.schema = asked.schema AND p.schema = t.schema AND p.type = 'table' AND {condition} ORDER BY k.seq
        """;
}
