using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>Tells from the schema whether anything in the database could notice a faster way of writing.</summary>
internal static class Observers
{
    // In a table's definition, these change what a failure leaves behind, or let a row see the statement before it.
    private static readonly string[] TellingWords = ["conflict", "strict", "changes", "total_changes", "last_insert_rowid"];

    /// <summary>
    /// A write by handle fires no trigger and updates no index, and the statement before it stores zeros.
    /// So it is used only where no trigger, check, index, foreign key or generated column could see the value.
    /// </summary>
    public static bool IsUnobserved(this SqliteColumn column, SqliteTable table, SqliteDatabase database, IoMode io) =>
        column.IsUnobserved ??= OpensForWriting(table, database, io) && !HasObserver(column, table, database, countsTriggers: true, io);

    /// <summary>Whether several rows can be inserted by one statement as if each had its own.</summary>
    public static bool TakesGroupedRows(this SqliteTable table, SqliteDatabase database, IoMode io) => table.TakesGroups ??= !HasGroupObserver(table, database, io);

    /// <summary>Whether anything but a trigger could see the value.</summary>
    public static bool HasDependent(this SqliteColumn column, SqliteTable table, SqliteDatabase database, IoMode io) => HasObserver(column, table, database, countsTriggers: false, io);

    private static bool HasGeneratedColumn(SqliteTable table) => table.Columns.Any(column => column.IsReadOnly);

    private static bool OpensForWriting(SqliteTable table, SqliteDatabase database, IoMode io) =>
        table.RowId is not null && !HasGeneratedColumn(table) && !HasExpressionIndex(table, database, io);

    // SQLite does not look into the expression: it opens no column of such a table for writing.
    private static bool HasExpressionIndex(SqliteTable table, SqliteDatabase database, IoMode io)
    {
        const string Sql = "SELECT 1 FROM pragma_index_list(?1, ?2) l, pragma_index_xinfo(l.name, ?2) x WHERE x.key AND x.name IS NULL";
        using SqliteRun run = database.Start(Sql, io, SqlValue.From(table.Name), SqlValue.From(table.Schema));
        return run.Step();
    }

    private static bool HasObserver(SqliteColumn column, SqliteTable table, SqliteDatabase database, bool countsTriggers, IoMode io)
    {
        string sql = $"""
            SELECT type, sql FROM {SqlSyntax.Quote(table.Schema)}.sqlite_master WHERE tbl_name = ?1 COLLATE NOCASE AND sql IS NOT NULL
                AND NOT (type = 'trigger' AND name GLOB '{ChunkNames.Prefix}*')
            UNION ALL SELECT type, sql FROM temp.sqlite_master WHERE tbl_name = ?1 COLLATE NOCASE AND type = 'trigger'
            UNION ALL SELECT 'key', NULL FROM pragma_index_list(?1, ?2) l, pragma_index_xinfo(l.name, ?2) x WHERE x.name = ?3 AND x.key
            UNION ALL SELECT 'key', NULL FROM pragma_foreign_key_list(?1, ?2) WHERE "from" = ?3
            """;
        using SqliteRun run = database.Start(sql, io, SqlValue.From(table.Name), SqlValue.From(table.Schema), SqlValue.From(column.Name));
        return AnyEntry(run, entry => entry.Type switch
        {
            "table" => DefinitionComputesWith(column, table, entry),
            "index" => entry.Mentions(column.Name),
            "trigger" => countsTriggers && (entry.Mentions("insert") || entry.Mentions("update")),
            _ => true,
        });
    }

    // The column's own definition names it once. SQLite also takes a string for a name.
    private static bool DefinitionComputesWith(SqliteColumn column, SqliteTable table, Entry definition)
    {
        if (!definition.Mentions("check") && !HasGeneratedColumn(table))
            return false;
        return definition.CountMentions(column.Name) != 1 || definition.Sql.Contains($"'{column.Name}'", StringComparison.OrdinalIgnoreCase);
    }

    // A statement of several rows looks for their children, and checks foreign keys only when it ends.
    private static bool HasGroupObserver(SqliteTable table, SqliteDatabase database, IoMode io)
    {
        string master = $"{SqlSyntax.Quote(table.Schema)}.sqlite_master";
        string sql = $"""
            SELECT type, sql FROM {master} WHERE tbl_name = ?1 COLLATE NOCASE AND type <> 'index'
            UNION ALL SELECT type, sql FROM temp.sqlite_master WHERE tbl_name = ?1 COLLATE NOCASE AND type = 'trigger'
            UNION ALL SELECT 'child', NULL FROM {master} m, pragma_foreign_key_list(m.name, ?2) k WHERE m.type = 'table' AND k."table" = ?1 COLLATE NOCASE
            """;
        using SqliteRun run = database.Start(sql, io, SqlValue.From(table.Name), SqlValue.From(table.Schema));
        return AnyEntry(run, entry => entry.Type != "table" || TellingWords.Any(entry.Mentions));
    }

    private static bool AnyEntry(SqliteRun typesAndSql, Func<Entry, bool> observes)
    {
        while (typesAndSql.Step())
        {
            if (observes(new Entry(typesAndSql.Text(0), typesAndSql.Text(1) ?? "")))
                return true;
        }

        return false;
    }

    /// <summary>A table, index, trigger or key, with the SQL that made it if there is any.</summary>
    private sealed class Entry(string? type, string sql)
    {
        public string? Type => type;

        public string Sql => sql;

        private IReadOnlyList<SqlStatement> Statements => field ??= SqlStatement.Parse(sql, SqliteSyntax.Rules);

        public int CountMentions(string name) => Statements.Sum(statement => statement.CountMentions(name));

        public bool Mentions(string name) => CountMentions(name) > 0;
    }
}
