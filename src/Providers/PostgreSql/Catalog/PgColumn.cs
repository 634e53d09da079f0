using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <param name="name">The name.</param>
/// <param name="typeName">The declared type.</param>
/// <param name="baseType">The type under any domains.</param>
/// <param name="castType">That type's qualified name.</param>
internal sealed class PgColumn(string name, string typeName, uint baseType, string castType) : ColumnInfo(name, typeName, KindOf(baseType))
{
    public string Quoted { get; } = SqlSyntax.Quote(name);

    public string CastType => castType;

    public uint BaseType => baseType;

    /// <summary>The SQL of this column's statements, built when first needed.</summary>
    public CellSql? Sql { get; set; }

    public InlineSql? InlineSql { get; set; }

    /// <summary>The column as part of a key, which may travel as text. Dates go through JSON, whose form ignores DateStyle.</summary>
    public IdentityPart AsKey() => baseType switch
    {
        PgTypes.Int2 or PgTypes.Int4 or PgTypes.Int8 or PgTypes.Text or PgTypes.Varchar or PgTypes.Uuid => new(table => $"{table}.{Quoted}", this),
        PgTypes.Date or PgTypes.Timestamp or PgTypes.TimestampTz => new(table => $"pg_catalog.to_json({table}.{Quoted}) #>> '{{}}'"),
        _ => new(table => $"{table}.{Quoted}::pg_catalog.text"),
    };

    private static LobColumnKind KindOf(uint type) => type switch
    {
        PgTypes.Bytea => LobColumnKind.Binary,
        PgTypes.Text or PgTypes.Varchar => LobColumnKind.Text,
        PgTypes.Oid => LobColumnKind.Reference,
        _ => LobColumnKind.None,
    };
}
