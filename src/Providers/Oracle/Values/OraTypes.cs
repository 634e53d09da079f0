using System.Data;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace LobDriver.Oracle;

/// <summary>Maps between Oracle's type names, ODP.NET's types and the neutral ones.</summary>
internal static partial class OraTypes
{
    private static readonly (string Name, OracleDbType Bound, DbType Neutral, Type Read)[] Known =
    [
        ("NUMBER", OracleDbType.Decimal, DbType.Decimal, typeof(decimal)),
        ("BINARY_DOUBLE", OracleDbType.BinaryDouble, DbType.Double, typeof(double)),
        ("BINARY_FLOAT", OracleDbType.BinaryFloat, DbType.Single, typeof(float)),
        ("VARCHAR2", OracleDbType.Varchar2, DbType.String, typeof(string)),
        ("NVARCHAR2", OracleDbType.NVarchar2, DbType.String, typeof(string)),
        ("LONG", OracleDbType.Long, DbType.String, typeof(string)),
        ("CLOB", OracleDbType.Clob, DbType.String, typeof(string)),
        ("NCLOB", OracleDbType.NClob, DbType.String, typeof(string)),
        ("JSON", OracleDbType.Json, DbType.String, typeof(string)),
        ("XMLTYPE", OracleDbType.XmlType, DbType.Xml, typeof(string)),
        ("RAW", OracleDbType.Raw, DbType.Binary, typeof(byte[])),
        ("LONG RAW", OracleDbType.LongRaw, DbType.Binary, typeof(byte[])),
        ("BLOB", OracleDbType.Blob, DbType.Binary, typeof(byte[])),
        ("BFILE", OracleDbType.BFile, DbType.Object, typeof(string)),
        ("BOOLEAN", OracleDbType.Boolean, DbType.Boolean, typeof(bool)),
        ("DATE", OracleDbType.Date, DbType.DateTime, typeof(DateTime)),
        ("TIMESTAMP", OracleDbType.TimeStamp, DbType.DateTime, typeof(DateTime)),
        ("TIMESTAMP WITH TIME ZONE", OracleDbType.TimeStampTZ, DbType.DateTimeOffset, typeof(DateTimeOffset)),
        ("TIMESTAMP WITH LOCAL TIME ZONE", OracleDbType.TimeStampLTZ, DbType.DateTimeOffset, typeof(DateTimeOffset)),
        ("INTERVAL DAY TO SECOND", OracleDbType.IntervalDS, DbType.Object, typeof(TimeSpan)),
        ("INTERVAL YEAR TO MONTH", OracleDbType.IntervalYM, DbType.Object, typeof(long)),
        ("REF", OracleDbType.Ref, DbType.Object, typeof(string)),
        ("REF CURSOR", OracleDbType.RefCursor, DbType.Object, typeof(object)),
    ];

    /// <summary>The type under which a value of a declared type is bound; null if there is none.</summary>
    public static OracleDbType? Bound(string typeName) => IndexOf(typeName) is >= 0 and var found ? Known[found].Bound : null;

    public static SqlType Describe(string typeName)
    {
        SqlType type = IndexOf(typeName) is >= 0 and var found ? new SqlType(typeName, Known[found].Neutral, Known[found].Read) : SqlType.Unknown with { Name = typeName };
        return type is { DbType: DbType.Decimal, Scale: 0, Precision: <= 18 } ? new SqlType(typeName, DbType.Int64, typeof(long)) : type;
    }

    /// <summary>Names the type of a result column. A NUMBER that declares no scale has one outside the range that can be declared.</summary>
    public static string NameOf(OracleDbType type, int? precision, int? scale) => type switch
    {
        OracleDbType.Byte or OracleDbType.Int16 or OracleDbType.Int32 or OracleDbType.Int64 or OracleDbType.Single or OracleDbType.Double or OracleDbType.Decimal =>
            precision is > 0 and <= 38 && scale is >= -84 and < 127 ? Invariant($"NUMBER({precision},{scale})") : "NUMBER",
        OracleDbType.Char => "CHAR",
        OracleDbType.NChar => "NCHAR",
        _ => Array.Find(Known, known => known.Bound == type).Name ?? type.ToString().ToUpperInvariant(),
    };

    private static int IndexOf(string typeName)
    {
        string name = Modifiers().Replace(typeName, "") switch
        {
            "FLOAT" or "BINARY_INTEGER" or "PL/SQL PLS INTEGER" or "PL/SQL BINARY INTEGER" => "NUMBER",
            "CHAR" or "ROWID" or "UROWID" => "VARCHAR2",
            "NCHAR" => "NVARCHAR2",
            "PL/SQL BOOLEAN" => "BOOLEAN",
            "OPAQUE/XMLTYPE" => "XMLTYPE",
            var other => other,
        };
        return Array.FindIndex(Known, known => known.Name == name);
    }

    [GeneratedRegex(@"\([^)]*\)")]
    private static partial Regex Modifiers();
}
