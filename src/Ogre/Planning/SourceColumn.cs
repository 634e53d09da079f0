using System.Data;

namespace LobDriver.Ogre;

/// <summary>A column of one of a mapping's tables, and what the mapping makes of it.</summary>
internal sealed class SourceColumn
{
    public SourceColumn(SourceTable table, string name, SqlType type)
    {
        (Table, Name, Type) = (table, name, type);
        Attribute = new ObjectAttribute(this);
        Kind = KindOf(type);
    }

    public SourceTable Table { get; }

    public string Name { get; }

    public SqlType Type { get; }

    public ValueKind Kind { get; }

    /// <summary>The attribute that it is part of.</summary>
    public ObjectAttribute Attribute { get; set; }

    public bool IsHidden { get; set; }

    public string Reference => $"{Table.Alias}.{Name}";

    public string Sql => $"{SqlSyntax.Quote(Table.Alias)}.{SqlSyntax.Quote(Name)}";

    /// <summary>Its value as an attribute.</summary>
    public string Selected => Kind == ValueKind.Other ? Table.Dialect.SelectOwnType(Sql, Type) : Sql;

    /// <summary>Its value in a comparison.</summary>
    public string Compared => Table.Dialect.Comparable(Sql, Type);

    /// <summary>The column and its type, for messages.</summary>
    public string Described => $"{Reference} ({(Type.Name.Length > 0 ? Type.Name : "no type")})";

    public static ValueKind KindOf(SqlType type) => type.DbType switch
    {
        _ when type.Name.Contains("CLOB", StringComparison.OrdinalIgnoreCase) => ValueKind.Clob,
        _ when type.Name is "oid" or "lo" => ValueKind.Blob,
        _ when type.Name.ToUpperInvariant() is "" or "ANY" => ValueKind.Any,
        DbType.Xml when type.Name == "xml" => ValueKind.Text,
        DbType.Binary => ValueKind.Blob,
        DbType.Byte or DbType.Int16 or DbType.Int32 or DbType.Int64 or DbType.Single or DbType.Double or DbType.Decimal or DbType.Currency => ValueKind.Number,
        DbType.String or DbType.StringFixedLength or DbType.AnsiString or DbType.AnsiStringFixedLength => ValueKind.Text,
        DbType.Date or DbType.DateTime or DbType.DateTime2 or DbType.DateTimeOffset => ValueKind.Date,
        DbType.Boolean => ValueKind.Boolean,
        _ => ValueKind.Other,
    };

    // Short binary keys are common, so bytes compare with bytes.
    public bool IsComparableTo(SourceColumn other) => (Kind, other.Kind) switch
    {
        (ValueKind.Clob, _) or (_, ValueKind.Clob) => false,
        (ValueKind.Any, _) or (_, ValueKind.Any) => true,
        (ValueKind.Other or ValueKind.Blob, _) => Type.Name.Equals(other.Type.Name, StringComparison.OrdinalIgnoreCase),
        _ => Kind == other.Kind,
    };
}
