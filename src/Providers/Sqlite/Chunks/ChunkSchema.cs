using static System.FormattableString;

namespace LobDriver.Sqlite;

/// <summary>The SQL that creates the chunk tables.</summary>
internal static class ChunkSchema
{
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
    ];

    /// <summary>The columns that format version 2 adds to those tables.</summary>
    public static IEnumerable<(string Table, string Column, string Type)> LaterColumns() =>
    [
        ("lobdriver_columns", "retention", "INTEGER"),
        ("lobdriver_columns", "former_keys", "TEXT"),
        ("lobdriver_nodes", "retention", "INTEGER"),
        ("lobdriver_nodes", "keeper", "INTEGER"),
        ("lobdriver_nodes", "unused_since", "INTEGER"),
        ("lobdriver_nodes", "is_shared", "INTEGER"),
        ("lobdriver_nodes", "missed_at", "INTEGER"),
    ];
}
