using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>The statements of a bytea or text column.</summary>
internal sealed class InlineSql
{
    public InlineSql(PgTable table, PgColumn column, CellSql cell)
    {
        bool isText = column.Kind != LobColumnKind.Binary;
        string value = cell.Value;
        string length = table.SelectLength(column, value);
        string compressed = $"pg_catalog.pg_column_compression({value}) IS NOT NULL";
        (string offset, string count) = (cell.Argument(1), cell.Argument(2));
        Describe = $"SELECT {length}, {compressed}, {CellSql.PhysicalId} {cell.From}";
        string hasTrigger = isText ? "EXISTS (SELECT FROM pg_catalog.pg_trigger g WHERE g.tgrelid = t.tableoid AND NOT g.tgisinternal)" : "false";
        string committedId = table.Key.Count > 0 ? "NULL" : $"CASE WHEN pg_catalog.age(t.xmin) > 0 THEN {CellSql.PhysicalId} END";
        Lock = $"SELECT {length}, {hasTrigger}, {committedId} {cell.From} FOR NO KEY UPDATE";

        // Slicing a compressed value or text starts from its beginning, so such a value is unpacked once, as far as the range reaches.
        string prefix = $"pg_catalog.substr({value}, 1, {offset} + {count})";
        string bytes = isText
            ? ToBytes($"CASE WHEN {offset} + {count} < pg_catalog.octet_length({value}) THEN {prefix} ELSE {value} END")
            : $"CASE WHEN {compressed} THEN {prefix} ELSE {value} END";
        Read = Invariant($"""
            SELECT i, r.compressed, r.id, pg_catalog.substr(r.bytes, {offset} + i + 1, least({CellSql.SliceSize}, {count} - i))
            FROM (SELECT {bytes} AS bytes, {compressed} AS compressed, {CellSql.PhysicalId} AS id {cell.From} OFFSET 0) r,
              pg_catalog.generate_series(0, greatest(least({count}, pg_catalog.octet_length(r.bytes) - {offset}) - 1, 0), {CellSql.SliceSize}) i
            """);

        // Text has no more characters than bytes, so that many characters hold the bytes wanted.
        string range = isText
            ? $"pg_catalog.substr({ToBytes($"pg_catalog.substr({value}, 1, u.start::int4 + u.size)")}, u.start::int4 + 1, u.size)"
            : $"pg_catalog.substr({value}, u.start::int4 + 1, u.size)";
        ReadMany = $"SELECT u.request, 0::oid, {range} {cell.FromMany}";
        LockMany = $"SELECT u.request, 0::oid, {range}, {length}::int8, false {cell.FromMany} FOR NO KEY UPDATE OF t";
        Replace = Update(cell.Argument(4));
        Splice = Update($"overlay({(isText ? ToBytes(value) : value)} PLACING {cell.Argument(4)} FROM {cell.Argument(2)} FOR {cell.Argument(3)})");

        // Sending text as it is skips a check of every character.
        string ToBytes(string text) => table.IsUtf8 ? $"pg_catalog.textsend({text})" : $"pg_catalog.convert_to({text}, 'UTF8')";

        string Update(string newBytes) =>
            $"UPDATE {cell.Table} SET {column.Quoted} = {(isText ? $"pg_catalog.convert_from({newBytes}, 'UTF8')" : newBytes)} "
            + $"{cell.Where} AND {length} = {cell.Argument(1)} RETURNING {CellSql.PhysicalId}";
    }

    /// <summary>Selects the length, whether the value is compressed, and the row's version.</summary>
    public string Describe { get; }

    /// <summary>Selects the length, whether a trigger could change text, and a keyless row's id if no rollback can take it back.</summary>
    public string Lock { get; }

    /// <summary>Given an offset and a count, selects each slice's offset, the two facts of <see cref="Describe"/>, and its bytes.</summary>
    public string Read { get; }

    public string ReadMany { get; }

    public string LockMany { get; }

    /// <summary>Takes the old length, the 1-based position, the count removed and the new bytes; returns the row's new id.</summary>
    public string Splice { get; }

    /// <summary><see cref="Splice"/> for a change that keeps none of the old value.</summary>
    public string Replace { get; }
}
