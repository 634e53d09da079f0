using System.Data;

namespace LobDriver.PostgreSql;

/// <summary>The built-in types: their fixed OIDs, and their neutral forms.</summary>
internal static class PgTypes
{
    public const uint Bool = 16;
    public const uint Bytea = 17;
    public const uint Char = 18;
    public const uint Name = 19;
    public const uint Int8 = 20;
    public const uint Int2 = 21;
    public const uint Int2Vector = 22;
    public const uint Int4 = 23;
    public const uint Text = 25;
    public const uint Oid = 26;
    public const uint Tid = 27;
    public const uint Xid = 28;
    public const uint Cid = 29;
    public const uint OidVector = 30;
    public const uint Json = 114;
    public const uint Xml = 142;
    public const uint NodeTree = 194;
    public const uint Point = 600;
    public const uint Segment = 601;
    public const uint Path = 602;
    public const uint Box = 603;
    public const uint Polygon = 604;
    public const uint Line = 628;
    public const uint Cidr = 650;
    public const uint Float4 = 700;
    public const uint Float8 = 701;
    public const uint Unknown = 705;
    public const uint Circle = 718;
    public const uint MacAddr8 = 774;
    public const uint Money = 790;
    public const uint MacAddr = 829;
    public const uint Inet = 869;
    public const uint Bpchar = 1042;
    public const uint Varchar = 1043;
    public const uint Date = 1082;
    public const uint Time = 1083;
    public const uint Timestamp = 1114;
    public const uint TimestampTz = 1184;
    public const uint TimestampTzArray = 1185;
    public const uint Interval = 1186;
    public const uint TimeTz = 1266;
    public const uint Bit = 1560;
    public const uint VarBit = 1562;
    public const uint Numeric = 1700;
    public const uint RefCursor = 1790;
    public const uint Record = 2249;
    public const uint CString = 2275;
    public const uint AnyArray = 2277;
    public const uint Void = 2278;
    public const uint Uuid = 2950;
    public const uint TxidSnapshot = 2970;
    public const uint Lsn = 3220;
    public const uint TsVector = 3614;
    public const uint TsQuery = 3615;
    public const uint Jsonb = 3802;
    public const uint JsonPath = 4072;
    public const uint Snapshot = 5038;
    public const uint Xid8 = 5069;

    /// <summary>Types below this OID come with the server.</summary>
    public const uint FirstAdded = 10_000;

    // regproc, regprocedure, regoper, regoperator, regclass, regtype, regconfig, regdictionary, regnamespace, regrole and regcollation.
    private static readonly uint[] OidAliases = [24, 2202, 2203, 2204, 2205, 2206, 3734, 3769, 4089, 4096, 4191];

    /// <summary>Whether the type's values are unsigned 32-bit numbers that stand for something.</summary>
    public static bool IsIdentifier(uint type) => type is Oid or Xid or Cid || OidAliases.Contains(type);

    /// <summary>Interprets a name as format_type spells it.</summary>
    public static SqlType Describe(string name)
    {
        (DbType neutral, Type read) = (name.Split('(', ')') is [string before, _, string after] ? before + after : name) switch
        {
            "boolean" => (DbType.Boolean, typeof(bool)),
            "smallint" => (DbType.Int16, typeof(short)),
            "integer" => (DbType.Int32, typeof(int)),
            "bigint" or "oid" or "xid" or "cid" => (DbType.Int64, typeof(long)),
            "real" => (DbType.Single, typeof(float)),
            "double precision" => (DbType.Double, typeof(double)),
            "numeric" => (DbType.Decimal, typeof(decimal)),
            "money" => (DbType.Currency, typeof(decimal)),
            "text" or "character varying" or "name" or "citext" or "json" or "jsonb" or "tid" => (DbType.String, typeof(string)),
            "character" or "bpchar" => (DbType.StringFixedLength, typeof(string)),
            "xml" => (DbType.Xml, typeof(string)),
            "bytea" => (DbType.Binary, typeof(byte[])),
            "uuid" => (DbType.Guid, typeof(Guid)),
            "date" => (DbType.Date, typeof(DateOnly)),
            "time without time zone" => (DbType.Time, typeof(TimeOnly)),
            "timestamp without time zone" => (DbType.DateTime, typeof(DateTime)),
            "timestamp with time zone" => (DbType.DateTimeOffset, typeof(DateTime)),
            "interval" => (DbType.Object, typeof(TimeSpan)),
            _ => (DbType.Object, typeof(object)),
        };
        return new SqlType(name, neutral, read);
    }
}
