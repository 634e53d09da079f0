using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.Sqlite;

/// <summary>The SQL that creates the chunk tables. Their triggers work in any client, whatever its pragmas.</summary>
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
}
