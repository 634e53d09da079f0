using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.Sqlite;

/// <summary>
/// The triggers of a chunked column. A pointer that a row may be about to lose becomes a suspect, and is let go of
/// afterwards unless some row still has it. Each trigger has a condition that spares the rows which it does not concern.
/// </summary>
/// <param name="table">The table.</param>
/// <param name="described">The column.</param>
/// <param name="id">Its id.</param>
/// <param name="length">What <c>length</c> gives for a pointer there.</param>
internal sealed class ColumnTriggers(SqliteTable table, ColumnInfo described, long id, int length)
{
    private static readonly string[] Events = ["before_insert", "after_insert", "before_update", "after_update", "after_delete"];

    private readonly string _column = SqlSyntax.Quote(described.Name);
    private readonly string _ours = Invariant($"holder = {id}");

    public static int Count => Events.Length;

    // Without statistics the planner prefers the primary key, and reads all of the column's pointers.
    private string Suspects => $"SELECT pointer FROM lobdriver_holders INDEXED BY lobdriver_suspects WHERE {_ours} AND suspect = 1";

    private string RowsWithPointers => Invariant($"FROM {SqlSyntax.Quote(table.Name)} AS lobdriver_row WHERE length(lobdriver_row.{_column}) = {length}");

    private string IsNewPointer => ChunkSchema.IsPointer($"new.{_column}", length);

    public static IEnumerable<string> Names(long id) => Events.Select(name => Invariant($"{ChunkNames.Prefix}{id}_{name}"));

    /// <summary>Gives each trigger's name, and what follows that in its definition.</summary>
    /// <param name="uniqueKeys">The quoted columns and collations of each key by which a new row can replace another.</param>
    /// <param name="isEncrypted">Whether all but pointers to encrypted values are refused.</param>
    public IEnumerable<(string Name, string Definition)> Define(IReadOnlyList<(string Column, string Collation)[]> uniqueKeys, bool isEncrypted)
    {
        string[] replaced = [.. uniqueKeys.Select(key => $"SELECT lobdriver_row.{_column} {RowsWithPointers}" + string.Concat(key.Select(part => $" AND lobdriver_row.{part.Column} = new.{part.Column} COLLATE {part.Collation}")))];
        string suspectReplaced = string.Concat(replaced.Select(rows => $"UPDATE lobdriver_holders SET suspect = 1 WHERE {_ours} AND pointer = ({rows});\n"));
        string suspectOld = $"UPDATE lobdriver_holders SET suspect = 1 WHERE {_ours} AND pointer = old.{_column};";
        string sweep = $"""
            DELETE FROM lobdriver_holders WHERE {_ours} AND pointer IN ({Suspects}) AND NOT EXISTS (SELECT 1 {RowsWithPointers} AND lobdriver_row.{_column} = lobdriver_holders.pointer);
            UPDATE lobdriver_holders SET suspect = 0 WHERE {_ours} AND pointer IN ({Suspects});
            """;
        string changes = string.Join(" OR ", uniqueKeys.SelectMany(key => key.Select(part => part.Column)).Prepend(_column).Distinct().Select(Changes));

        // A value that moves between two columns of a row is held before either lets go of it.
        (string When, string Body)[] triggers =
        [
            (string.Join(" OR ", replaced.Select(rows => $"EXISTS ({rows})").Append("0")), $"{suspectReplaced}SELECT 1;"),
            ($"new.{_column} IS NOT NULL OR EXISTS ({Suspects})", $"{Refuse(isUpdate: false, isEncrypted)}\n{Hold(0)}\n{sweep}"),
            (changes, $"{suspectReplaced}{Hold(1)}"),
            (changes, $"{Refuse(isUpdate: true, isEncrypted)}\n{Hold(0)}\n{suspectOld}\n{sweep}"),
            (Invariant($"length(old.{_column}) = {length}"), $"{suspectOld}\n{sweep}"),
        ];
        return Names(id).Zip(Events, triggers).Select(each =>
            (each.First, $"{each.Second.Replace('_', ' ').ToUpperInvariant()} ON {SqlSyntax.Quote(table.Name)} WHEN {each.Third.When} BEGIN\n{each.Third.Body}\nEND"));
    }

    private static string Changes(string column) => $"new.{column} IS NOT old.{column} COLLATE BINARY";

    private string Hold(int suspect) => Invariant(
        $"INSERT INTO lobdriver_holders SELECT {id}, new.{_column}, {suspect} WHERE {IsNewPointer} AND NOT EXISTS (SELECT 1 FROM lobdriver_holders WHERE {_ours} AND pointer = new.{_column});");

    /// <summary>Gives the condition that the new value, which is no pointer, has been made from one, as far as that shows.</summary>
    private string IsDerived(bool isUpdate)
    {
        string value = $"CAST(new.{_column} AS BLOB)";
        string Quotes(params string[] marks) => string.Join(" OR ", marks.Select(mark => $"instr({value}, CAST({mark} AS BLOB))"));
        string quotesStore = Quotes("opening", "upper(opening)", "store", "upper(store)");
        if (!isUpdate)
            return quotesStore;

        string replaced = $"CAST(old.{_column} AS TEXT)";
        string place = $"instr(CAST(old.{_column} AS BLOB), {value})";
        string characters = $"length(CAST(new.{_column} AS TEXT))";
        string isPart = $"({place} = 1 AND {characters} >= 5) OR ({place} > 0 AND {characters} >= 8)";
        return $"{quotesStore} OR ({ChunkSchema.IsPointer($"old.{_column}", length)} AND ({Quotes($"substr({replaced}, 30, 19)", $"substr({replaced}, 50, 19)")} OR {isPart}))";
    }

    private string Refuse(bool isUpdate, bool isEncrypted)
    {
        return Invariant($"""
            SELECT CASE
                WHEN NOT {IsNewPointer} AND ({IsDerived(isUpdate)})
                THEN RAISE(ABORT, 'the column is chunked, so SQL sees only a pointer to its value; change it through a locator')
                WHEN {IsNewPointer} AND substr(CAST(new.{_column} AS TEXT), 1, 29) <> 'lobdriver:1:' || store || ':'
                THEN RAISE(ABORT, 'the column is chunked, and the chunked value is not in this database')
                WHEN {IsNewPointer} AND (CAST(substr(CAST(new.{_column} AS TEXT), 50) AS INTEGER) >> {ChunkTables.TextBit}) & 1 = {(described.Kind == LobColumnKind.Binary ? 1 : 0)}
                THEN RAISE(ABORT, 'the column is chunked, and SQL cannot turn chunks of text into bytes or back')
                WHEN {(isEncrypted ? 1 : 0)} AND (NOT {IsNewPointer} OR (SELECT substr(data, 12, 1) = x'00' FROM lobdriver_chunks WHERE (lob, chunk) = ({ChunkSchema.KeyIn($"new.{_column}")})))
                THEN RAISE(ABORT, 'the column is encrypted, and the value is not; bind it through LobDriver, or call ConvertToChunked')
            END FROM (SELECT id AS store, 'lobdriver:1:' || substr(id, 1, 8) AS opening FROM lobdriver_store)
            WHERE new.{_column} IS NOT NULL AND {(isUpdate ? Changes(_column) : "1")};
            """);
    }
}
