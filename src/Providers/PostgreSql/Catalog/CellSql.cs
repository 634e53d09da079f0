using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>The statements that reach one column of one row. The row's address takes the first parameters.</summary>
internal sealed class CellSql
{
    /// <summary>Small enough for the server to send one slice while the client takes the one before.</summary>
    public const int SliceSize = 128 << 10;

    private const string PointerShape = "lobdriver:1:________________:___________________:___________________";

    private readonly int _addressCount;

    public CellSql(PgTable table, PgColumn column)
    {
        _addressCount = table.Key.Count > 0 ? table.Key.Count : 2;
        string address = table.Key.Count > 0
            ? string.Join(" AND ", table.Key.Select((key, i) => key.Equal("t", Invariant($"${i + 1}"))))
            : $"t.ctid = ANY ($1::pg_catalog.tid[]) AND {PhysicalId} = ANY ($2)";

        string pairing = table.Key.Count > 0
            ? string.Join(" AND ", table.Key.Select((key, i) => key.Equal("t", Invariant($"u.k{i}"))))
            : $"t.ctid = u.k0::pg_catalog.tid AND {PhysicalId} = u.k1";
        Value = $"t.{column.Quoted}";
        string unchanged = table.SameTable("t") + StillInRow(column, Value);
        string arrays = string.Join(", ", Enumerable.Range(1, _addressCount + 2).Select(i => Invariant($"pg_catalog.unnest(${i})")));
        string keys = string.Concat(Enumerable.Range(0, _addressCount).Select(i => Invariant($", k{i}")));
        Table = $"{table.Name} t";
        Where = $"WHERE {address}{unchanged}";
        FromMany = $"FROM ROWS FROM ({arrays}) WITH ORDINALITY u (start, size{keys}, request) JOIN {Table} ON {pairing}{unchanged}";
    }

    /// <summary>The physical id of the row of <see cref="Table"/>.</summary>
    public static string PhysicalId { get; } = PgTable.PhysicalId("t");

    public string Table { get; }

    public string Where { get; }

    public string Value { get; }

    public string From => $"FROM {Table} {Where}";

    /// <summary>Joins the table to arrays of requests: their offsets and sizes, then one array for each part of the address. It numbers them from 1.</summary>
    public string FromMany { get; }

    /// <summary>The placeholder of the nth parameter after the address, from 1.</summary>
    public string Argument(int number) => Invariant($"${_addressCount + number}");

    /// <summary>Keeps a locator that is older than its column's conversion from taking the pointer for the value.</summary>
    private static string StillInRow(PgColumn column, string value)
    {
        if (column.ChunkedId is not null || column.Kind == LobColumnKind.Reference)
            return "";
        string content = column.Kind == LobColumnKind.Binary ? value : $"{value}::pg_catalog.text COLLATE \"C\"";
        return $" AND CASE WHEN pg_catalog.octet_length({value}) = 68 THEN {content} NOT LIKE '{PointerShape}' ELSE true END";
    }
}
