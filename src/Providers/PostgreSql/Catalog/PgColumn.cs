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

    /// <summary>Whether the type comes with the server, and holds no values of other types.</summary>
    public bool IsBuiltInScalar { get; init; }

    /// <summary>Whether the role may use the schema of <see cref="CastType"/>.</summary>
    public bool CanNameType { get; init; }

    /// <summary>Whether the server casts text to its type by itself.</summary>
    public bool TakesText { get; init; }

    public bool CanSelect { get; init; }

    /// <summary>The SQL of this column's statements, built when first needed.</summary>
    public CellSql? Sql { get; set; }

    public InlineSql? InlineSql { get; set; }

    private static LobColumnKind KindOf(uint type) => type switch
    {
        PgTypes.Bytea => LobColumnKind.Binary,
        PgTypes.Text or PgTypes.Varchar => LobColumnKind.Text,
        PgTypes.Oid => LobColumnKind.Reference,
        _ => LobColumnKind.None,
    };
}
