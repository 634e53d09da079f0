using LobDriver.Providers;

namespace LobDriver.Generic;

/// <summary>Queries on the catalog views of standard SQL.</summary>
internal static class InformationSchema
{
    private const string SameConstraint = "k.constraint_catalog = c.constraint_catalog AND k.constraint_schema = c.constraint_schema AND k.constraint_name = c.constraint_name AND k.table_name = c.table_name";

    /// <summary>Takes a name, and a schema or nothing. Gives each table that could be meant, and each column of its primary key or else NULL.</summary>
    public const string PrimaryKeysOfNamesakes = $"""
        SELECT t.table_catalog, t.table_schema, t.table_name, k.column_name FROM information_schema.tables t
        LEFT JOIN information_schema.table_constraints c
          ON c.table_catalog = t.table_catalog AND c.table_schema = t.table_schema AND c.table_name = t.table_name AND c.constraint_type = 'PRIMARY KEY'
        LEFT JOIN information_schema.key_column_usage k ON {SameConstraint}
        WHERE LOWER(t.table_name) = LOWER(?) AND LOWER(?) IN ('', LOWER(t.table_schema))
        """;

    private const string IsUserSchema = "LOWER(table_schema) NOT IN ('information_schema', 'pg_catalog', 'sys', 'mysql', 'performance_schema')";
    private const string Tables = "SELECT table_schema, table_name, CASE table_type WHEN 'VIEW' THEN 'VIEW' ELSE 'TABLE' END FROM information_schema.tables";
    private const string Text = "CAST(? AS VARCHAR(512))";

    private const string ForeignKeys = """
        SELECT r.constraint_name, r.constraint_name, f.table_schema, f.table_name, f.column_name, p.table_schema, p.table_name, p.column_name, r.update_rule, r.delete_rule
        FROM information_schema.referential_constraints r
        JOIN information_schema.key_column_usage f ON f.constraint_schema = r.constraint_schema AND f.constraint_name = r.constraint_name
        JOIN information_schema.key_column_usage p
          ON p.constraint_schema = r.unique_constraint_schema AND p.constraint_name = r.unique_constraint_name AND p.ordinal_position = f.position_in_unique_constraint
        """;

    public static CatalogQueries Queries { get; } = new()
    {
        ProductName = "SQL",
        Schemas = $"SELECT DISTINCT table_schema FROM information_schema.tables WHERE {IsUserSchema}",
        Tables = $"{Tables} WHERE COALESCE({Text}, CASE WHEN {IsUserSchema} THEN table_schema END) = table_schema",

        // The standard cannot say which schema a query would search first. These are the usual defaults.
        Table = $"{Tables} WHERE COALESCE({Text}, table_schema) = table_schema AND table_name = ? ORDER BY CASE WHEN table_schema IN ('main', 'public', 'dbo') THEN 0 ELSE 1 END, table_schema",
        Columns = """
            SELECT column_name, data_type, column_default, CASE is_nullable WHEN 'YES' THEN 1 ELSE 0 END, CASE WHEN column_default LIKE 'nextval(%' THEN 1 ELSE 0 END, 0
            FROM information_schema.columns WHERE table_schema = ? AND table_name = ? ORDER BY ordinal_position
            """,
        UniqueKeys = $"""
            SELECT c.constraint_name, c.constraint_name, CASE c.constraint_type WHEN 'PRIMARY KEY' THEN 1 ELSE 0 END, k.column_name
            FROM information_schema.table_constraints c JOIN information_schema.key_column_usage k ON {SameConstraint}
            WHERE c.table_schema = ? AND c.table_name = ? AND c.constraint_type IN ('PRIMARY KEY', 'UNIQUE') ORDER BY k.ordinal_position
            """,
        ImportedKeys = $"{ForeignKeys} WHERE f.table_schema = ? AND f.table_name = ? ORDER BY f.ordinal_position",
        ExportedKeys = $"{ForeignKeys} WHERE p.table_schema = ? AND p.table_name = ? ORDER BY f.ordinal_position",
    };
}
