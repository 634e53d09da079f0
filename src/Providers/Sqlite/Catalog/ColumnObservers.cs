using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>
/// A write by handle fires no trigger and updates no index, and the statement before it stores zeros.
/// So it is used only where no trigger, check, index, foreign key or generated column could see the value.
/// </summary>
internal static class ColumnObservers
{
    public static bool IsUnobserved(this SqliteColumn column, SqliteTable table, SqliteDatabase database, IoMode io) =>
        column.IsUnobserved ??= table.RowId is not null && !table.Columns.Any(other => other.IsReadOnly)
            && !HasExpressionIndex(table, database, io) && !HasObserver(column, table, database, countsTriggers: true, io);

    /// <summary>Whether anything but a trigger could see the value.</summary>
    public static bool HasDependent(this SqliteColumn column, SqliteTable table, SqliteDatabase database, IoMode io) => HasObserver(column, table, database, countsTriggers: false, io);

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
        while (run.Step())
        {
            IReadOnlyList<SqlStatement> definition = SqlStatement.Parse(run.Text(1) ?? "", SqliteSyntax.Rules);
            int Mentions(string name) => definition.Sum(statement => statement.CountMentions(name));
            bool observes = run.Text(0) switch
            {
                "table" => (Mentions("check") > 0 || table.Columns.Any(other => other.IsReadOnly)) && (Mentions(column.Name) != 1 || run.Text(1)!.Contains($"'{column.Name}'", StringComparison.OrdinalIgnoreCase)),
                "index" => Mentions(column.Name) > 0,
                "trigger" => countsTriggers && Mentions("insert") + Mentions("update") > 0,
                _ => true,
            };
            if (observes)
                return true;
        }

        return false;
    }
}
