using System.Data;

namespace LobDriver.Sqlite;

/// <summary>Reads a declared type. SQLite goes by the words in it, and stores dates, decimals and booleans as text or numbers.</summary>
internal static class SqliteTypes
{
    public static SqlType Describe(string declared)
    {
        bool Has(string part) => declared.Contains(part, StringComparison.OrdinalIgnoreCase);
        (DbType neutral, Type stored) = Has("INT") ? (DbType.Int64, typeof(long))
            : Has("CHAR") || Has("CLOB") || Has("TEXT") ? (DbType.String, typeof(string))
            : Has("BLOB") || Has("BINARY") || Has("BYTEA") || Has("IMAGE") ? (DbType.Binary, typeof(byte[]))
            : Has("REAL") || Has("FLOA") || Has("DOUB") ? (DbType.Double, typeof(double))
            : Has("BOOL") ? (DbType.Boolean, typeof(object))
            : Has("DEC") || Has("NUM") || Has("MONEY") ? (DbType.Decimal, typeof(object))
            : Has("DATETIMEOFFSET") || Has("TIMESTAMPTZ") || Has("WITH TIME ZONE") ? (DbType.DateTimeOffset, typeof(object))
            : Has("DATETIME") || Has("TIMESTAMP") ? (DbType.DateTime, typeof(object))
            : Has("DATE") ? (DbType.Date, typeof(object))
            : Has("TIME") ? (DbType.Time, typeof(object))
            : Has("UUID") || Has("GUID") ? (DbType.Guid, typeof(object))
            : Has("XML") ? (DbType.Xml, typeof(object))
            : (DbType.Object, typeof(object));
        return new SqlType(declared, neutral, stored);
    }
}
