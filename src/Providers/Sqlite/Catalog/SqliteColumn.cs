using LobDriver.Providers;

namespace LobDriver.Sqlite;

internal sealed class SqliteColumn(string name, string typeName) : ColumnInfo(name, typeName, KindOf(typeName))
{
    public string Quoted { get; } = SqlSyntax.Quote(name);

    /// <summary>The table column that it shows, if it is from <see cref="PreparedColumns"/> and not computed.</summary>
    public (SqlName Table, string Column)? Source { get; init; }

    /// <summary>Whether nothing in the database would notice that the value is written by handle; null until asked.</summary>
    public bool? IsUnobserved { get; set; }

    private static LobColumnKind KindOf(string typeName) => new DeclaredType(typeName) switch
    {
        var type when type.Has("CLOB") => LobColumnKind.LargeText,
        { NamesText: true } => LobColumnKind.Text,
        { IsMissing: true } or { NamesBytes: true } or { IsAny: true } => LobColumnKind.Binary,
        _ => LobColumnKind.None,
    };
}
