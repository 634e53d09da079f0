using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.Sqlite;

/// <summary>The triggers that count, retain and free chunks. They work in any client, whatever its pragmas.</summary>
internal static class StoreTriggers
{
    /// <summary>Milliseconds since 1970, which began on Julian day 2440587.5.</summary>
    public const string Now = "CAST(round((julianday('now') - 2440587.5) * 86400000) AS INTEGER)";

    private const string IsUsersTrigger = "t.type = 'trigger' AND t.name NOT GLOB 'lobdriver_*'";

    // The index of a chunked column ends in WHERE length(column) = 68, and follows a rename.
    private const string AfterLength = "substr(i.sql, instr(i.sql, ' WHERE length(') + 14)";
    private const string ColumnName = $"trim(substr({AfterLength}, 1, instr({AfterLength}, ') = ') - 1), '\"')";

    /// <summary>Gives the condition that a row may have taken a pointer uncounted: a trigger has been dropped, or a user's may end a statement before ours run.</summary>
    public static string HasLapsed(string master) => Invariant($"""
        ((SELECT total(CASE type WHEN 'index' THEN {ColumnTriggers.Count} ELSE -1 END) FROM {master} WHERE name GLOB '{ChunkNames.Prefix}[1-9]*') <> 0
          OR EXISTS (SELECT 1 FROM {master} t WHERE {IsUsersTrigger} AND t.sql LIKE '%after%raise%ignore%'
            AND t.tbl_name COLLATE NOCASE IN (SELECT tbl_name FROM {master} WHERE name GLOB '{ChunkNames.Prefix}[1-9]*')))
        """);

    /// <summary>Gives each trigger's name, and what follows that in its definition.</summary>
    public static IEnumerable<(string Name, string Definition)> Define() =>
    [
        ("lobdriver_hold", $"""
            AFTER INSERT ON lobdriver_holders BEGIN
              SELECT RAISE(ABORT, 'the chunked value is not in this database, or this statement has already removed it')
              WHERE NOT EXISTS (SELECT 1 FROM lobdriver_nodes WHERE {IsRootOf("new")} AND height > 0);
              {Retain("new", IsWatched("new"))}
              UPDATE lobdriver_nodes SET refs = refs + 1 WHERE {IsRootOf("new")};
            END
            """),
        ("lobdriver_release", $"""
            AFTER DELETE ON lobdriver_holders BEGIN
              {Retain("old", $"{IsWatched("old")} OR {HasLapsed("sqlite_master")}")}
              UPDATE lobdriver_nodes SET refs = max(refs - 1, 0) WHERE {IsRootOf("old")};
            END
            """),
        ("lobdriver_retain", $"""
            AFTER UPDATE OF refs ON lobdriver_nodes WHEN new.retention IS NOT NULL AND (new.refs = 0) <> (new.unused_since IS NOT NULL) BEGIN
              UPDATE lobdriver_nodes SET unused_since = CASE WHEN new.refs = 0 THEN {Now} END, missed_at = NULL WHERE lob = new.lob AND chunk = new.chunk;
            END
            """),

        // A trigger does not fire itself unless a pragma says so, hence one for each height.
        .. Enumerable.Range(0, ChunkTables.MaxHeight + 1).Select(height => (Invariant($"lobdriver_free_{height}"), Free(height))),
    ];

    private static string IsRootOf(string holder) => $"(lob, chunk) = ({ChunkSchema.KeyIn($"{holder}.pointer")})";

    // A value is marked as it comes, since DROP fires nothing, and as it goes, since a trigger may be newer. The longest retention wins.
    private static string Retain(string holder, string isAtRisk)
    {
        string chosen = $"(SELECT retention FROM lobdriver_columns WHERE id = {holder}.holder)";
        return $"""
            UPDATE lobdriver_nodes SET is_shared = 1 WHERE {IsRootOf(holder)} AND keeper <> {holder}.holder AND retention > 0 AND {chosen} > 0;
              UPDATE lobdriver_nodes SET keeper = {holder}.holder, retention = coalesce({chosen}, 0)
              WHERE {IsRootOf(holder)} AND coalesce(retention, 0) <= coalesce({chosen}, CASE WHEN {isAtRisk} THEN 0 END);
            """;
    }

    /// <summary>Whether a user's trigger could copy a column's pointers: one on its table that names it or has a query, or another that names both.</summary>
    private static string IsWatched(string holder) => $"""
        EXISTS (SELECT 1 FROM sqlite_master i CROSS JOIN sqlite_master t WHERE i.name = '{ChunkNames.Prefix}' || {holder}.holder AND +{IsUsersTrigger} AND CASE
            WHEN t.tbl_name = i.tbl_name COLLATE NOCASE THEN instr(lower(t.sql), lower({ColumnName})) OR t.sql LIKE '%from%' OR instr({ColumnName}, '"')
            ELSE instr(lower(t.sql), lower(i.tbl_name)) AND (instr(lower(t.sql), lower({ColumnName})) OR t.sql LIKE '%select%*%') END)
        """;

    private static string Free(int height)
    {
        const string ReleaseChildren = """
            UPDATE lobdriver_nodes SET refs = refs - 1 WHERE (lob, chunk) IN (
                SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM lobdriver_links l, json_each(l.children) WHERE l.lob = new.lob AND l.chunk = new.chunk);
            """;
        return Invariant($"""
            AFTER UPDATE OF refs ON lobdriver_nodes WHEN new.refs = 0 AND new.height = {height} AND new.retention IS NULL BEGIN
              {(height == 0 ? "" : ReleaseChildren)}
              DELETE FROM lobdriver_nodes WHERE lob = new.lob AND chunk = new.chunk;
              DELETE FROM lobdriver_chunks WHERE lob = new.lob AND chunk = new.chunk;
            END
            """);
    }
}
