using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>The statements that reach one column of one row. The row's address takes the first parameters.</summary>
internal sealed class CellSql
{
    /// <summary>A row's physical id as text. The place comes last, behind the only bracket.</summary>
    public const string PhysicalId = "pg_catalog.concat(pg_catalog.pg_relation_filenode(t.tableoid), ':', t.xmin, t.ctid)";

    /// <summary>Small enough for the server to send one slice while the client takes the one before.</summary>
    public const int SliceSize = 128 << 10;

    private readonly int _addressCount;

    public CellSql(PgTable table, PgColumn column)
    {
        _addressCount = table.Key.Count > 0 ? table.Key.Count : 2;
        string address = table.Key.Count > 0
            ? string.Join(" AND ", table.Key.Select((key, i) => Invariant($"t.{key.Quoted} = ${i + 1}::{key.CastType}")))
            : $"t.ctid = ANY ($1::pg_catalog.tid[]) AND {PhysicalId} = ANY ($2)";

        // The name may by now belong to another table.
        Table = $"{table.Name} t";
        Where = table.Key.Count > 0 && !table.IsPartitioned ? Invariant($"WHERE {address} AND t.tableoid = '{table.Oid}'") : $"WHERE {address}";
        Value = $"t.{column.Quoted}";
    }

    public string Table { get; }

    public string Where { get; }

    public string Value { get; }

    public string From => $"FROM {Table} {Where}";

    /// <summary>The placeholder of the nth parameter after the address, from 1.</summary>
    public string Argument(int number) => Invariant($"${_addressCount + number}");
}
