using LobDriver.Providers;

namespace LobDriver.Sqlite;

internal sealed class SqliteColumn(string name, string typeName) : ColumnInfo(name, typeName, KindOf(typeName))
{
    public string Quoted { get; } = SqlSyntax.Quote(name);

    /// <summary>The table column that it shows, if it is from <see cref="PreparedColumns"/> and not computed.</summary>
    public (SqlName Table, string Column)? Source { get; init; }

    /// <summary>Whether nothing in the database would notice that the value is written by handle; null until asked.</summary>
    public bool? IsUnobserved { get; set; }

    private static LobColumnKind KindOf(string declared)
    {
        bool Has(string part) => declared.Contains(part, StringComparison.OrdinalIgnoreCase);
        return Has("CLOB") ? LobColumnKind.LargeText
            : Has("TEXT") || Has("CHAR") ? LobColumnKind.Text
            : declared.Length == 0 || Has("BLOB") || Has("BINARY") || Has("BYTEA") || Has("IMAGE") || declared.Equals("ANY", StringComparison.OrdinalIgnoreCase) ? LobColumnKind.Binary
            : LobColumnKind.None;
    }
}
