using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.Sqlite;

/// <summary>The SQL that creates the chunk tables, and the triggers of a chunked column. They work in any client, whatever its pragmas.</summary>
internal static class ChunkSchema
{
    /// <summary>What the names of a chunked column's index and triggers start with. The column's id follows.</summary>
    public const string Prefix = "lobdriver_chunks_";

    private static readonly string[] Events = ["before_insert", "after_insert", "before_update", "after_update", "after_delete"];

    public static string KeyIn(string pointer) => $"CAST(substr(CAST({pointer} AS TEXT), 30, 19) AS INTEGER), CAST(substr(CAST({pointer} AS TEXT), 50, 19) AS INTEGER)";

    public static string IsPointer(string value, int length, string prefix = "lobdriver:") => Invariant($"(length({value}) = {length} AND CAST({value} AS TEXT) GLOB '{prefix}*:*:*')");

    public static IEnumerable<string> Tables(string schema) =>
    [
        $"CREATE TABLE {schema}.lobdriver_store (id TEXT PRIMARY KEY, version INTEGER NOT NULL, salt TEXT NOT NULL) WITHOUT ROWID",
        $"CREATE TABLE {schema}.lobdriver_columns (id INTEGER PRIMARY KEY, compress INTEGER NOT NULL, deduplicate INTEGER NOT NULL, key_id TEXT, key_check TEXT) WITHOUT ROWID",
        $"CREATE TABLE {schema}.lobdriver_nodes (lob INTEGER, chunk INTEGER, refs INTEGER NOT NULL, height INTEGER NOT NULL, PRIMARY KEY (lob, chunk)) WITHOUT ROWID",

        // Kept apart from the counts, of which each edit changes dozens.
        $"CREATE TABLE {schema}.lobdriver_links (lob INTEGER, chunk INTEGER, children TEXT NOT NULL, PRIMARY KEY (lob, chunk)) WITHOUT ROWID",
        $"CREATE TRIGGER {schema}.lobdriver_unlink AFTER DELETE ON lobdriver_nodes WHEN old.height > 0 BEGIN DELETE FROM lobdriver_links WHERE lob = old.lob AND chunk = old.chunk; END",
        $"CREATE TABLE {schema}.lobdriver_chunks (lob INTEGER NOT NULL, chunk INTEGER NOT NULL, data BLOB NOT NULL, PRIMARY KEY (lob, chunk))",

        // REPLACE fires no delete trigger, so rows are not counted. A column holds a value once, for as long as any of its rows has the pointer.
        $"CREATE TABLE {schema}.lobdriver_holders (holder INTEGER, pointer, suspect INTEGER NOT NULL, PRIMARY KEY (holder, pointer)) WITHOUT ROWID",
        $"CREATE INDEX {schema}.lobdriver_suspects ON lobdriver_holders (holder) WHERE suspect = 1",
        $"""
        CREATE TRIGGER {schema}.lobdriver_hold AFTER INSERT ON lobdriver_holders BEGIN
          SELECT RAISE(ABORT, 'the chunked value is not in this database, or this statement has already removed it')
          WHERE NOT EXISTS (SELECT 1 FROM lobdriver_nodes WHERE (lob, chunk) = ({KeyIn("new.pointer")}) AND height > 0);
          UPDATE lobdriver_nodes SET refs = refs + 1 WHERE (lob, chunk) = ({KeyIn("new.pointer")});
        END
        """,
        $"CREATE TRIGGER {schema}.lobdriver_release AFTER DELETE ON lobdriver_holders BEGIN UPDATE lobdriver_nodes SET refs = refs - 1 WHERE (lob, chunk) = ({KeyIn("old.pointer")}); END",

        // A trigger does not fire itself unless a pragma says so, hence one for each height.
        .. Enumerable.Range(0, ChunkTables.MaxHeight + 1).Select(height => Invariant($"""
            CREATE TRIGGER {schema}.lobdriver_free_{height} AFTER UPDATE OF refs ON lobdriver_nodes WHEN new.refs = 0 AND new.height = {height} BEGIN
              {(height == 0 ? "" : "UPDATE lobdriver_nodes SET refs = refs - 1 WHERE (lob, chunk) IN (SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM lobdriver_links l, json_each(l.children) WHERE l.lob = new.lob AND l.chunk = new.chunk);")}
              DELETE FROM lobdriver_nodes WHERE lob = new.lob AND chunk = new.chunk;
              DELETE FROM lobdriver_chunks WHERE lob = new.lob AND chunk = new.chunk;
            END
            """)),
    ];

    public static IEnumerable<string> DropTriggers(string schema, long id) => Events.Select(name => Invariant($"DROP TRIGGER IF EXISTS {schema}.{Prefix}{id}_{name}"));

    /// <param name="table">The table.</param>
    /// <param name="column">The quoted column.</param>
    /// <param name="id">Its id.</param>
    /// <param name="length">What <c>length</c> gives for a pointer there.</param>
    /// <param name="conflicts">For each unique key, the condition that finds the row which the new one would replace.</param>
    /// <param name="pointersOnly">Whether other values are refused.</param>
    public static IEnumerable<string> Triggers(SqliteTable table, string column, long id, int length, IReadOnlyList<string> conflicts, bool pointersOnly)
    {
        (string name, string schema, string ours) = (SqlSyntax.Quote(table.Name), SqlSyntax.Quote(table.Schema), Invariant($"holder = {id}"));
        string rowsWithPointers = Invariant($"FROM {name} AS lobdriver_row WHERE length(lobdriver_row.{column}) = {length}");
        string suspectReplaced = string.Concat(conflicts.Select(conflict =>
            $"UPDATE lobdriver_holders SET suspect = 1 WHERE {ours} AND pointer IN (SELECT lobdriver_row.{column} {rowsWithPointers} AND {conflict});\n"));
        string suspectOld = $"UPDATE lobdriver_holders SET suspect = 1 WHERE {ours} AND pointer = old.{column};";
        string sweep = $"""
            DELETE FROM lobdriver_holders WHERE {ours} AND suspect = 1 AND NOT EXISTS (SELECT 1 {rowsWithPointers} AND lobdriver_row.{column} = lobdriver_holders.pointer);
            UPDATE lobdriver_holders SET suspect = 0 WHERE {ours} AND suspect = 1;
            """;
        string isNewPlain = $"new.{column} IS NOT NULL AND NOT {IsPointer($"new.{column}", length)}";
        string Refuse(string condition) => pointersOnly ? $"SELECT RAISE(ABORT, 'the column is encrypted, so its value must be a parameter that LobDriver binds') WHERE {isNewPlain}{condition};" : "";
        string refuseDerived = "SELECT RAISE(ABORT, 'the column is chunked, so SQL sees only a pointer to its value; change it through a locator') "
            + $"WHERE {IsPointer($"old.{column}", length)} AND {isNewPlain} AND instr(CAST(new.{column} AS BLOB), CAST(old.{column} AS BLOB)) > 0;";
        string Hold(int suspect) => Invariant(
            $"INSERT INTO lobdriver_holders SELECT {id}, new.{column}, {suspect} WHERE {IsPointer($"new.{column}", length)} AND NOT EXISTS (SELECT 1 FROM lobdriver_holders WHERE {ours} AND pointer = new.{column});");

        // A value that moves between two columns of a row is held before either lets go of it.
        string[] bodies =
        [
            $"{suspectReplaced} SELECT 1;", $"{Refuse("")}\n{Hold(0)}\n{sweep}", $"{suspectReplaced} {Hold(1)}",
            $"{Refuse($" AND new.{column} IS NOT old.{column}")}\n{refuseDerived}\n{Hold(0)}\n{suspectOld}\n{sweep}", $"{suspectOld}\n{sweep}",
        ];
        return Events.Zip(bodies, (when, body) => Invariant($"CREATE TRIGGER {schema}.{Prefix}{id}_{when} {when.Replace('_', ' ').ToUpperInvariant()} ON {name} BEGIN\n{body}\nEND"));
    }
}
