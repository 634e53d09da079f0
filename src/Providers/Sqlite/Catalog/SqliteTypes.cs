using System.Data;

namespace LobDriver.Sqlite;

/// <summary>Reads a declared type. SQLite goes by the words in it, and stores dates, decimals and booleans as text or numbers.</summary>
internal static class SqliteTypes
{
    public static SqlType Describe(string declared)
    {
        (DbType neutral, Type stored) = new DeclaredType(declared) switch
        {
            { NamesInteger: true } => (DbType.Int64, typeof(long)),
            { NamesText: true } => (DbType.String, typeof(string)),
            { NamesBytes: true } => (DbType.Binary, typeof(byte[])),
            { NamesReal: true } => (DbType.Double, typeof(double)),
            var type when type.Has("BOOL") => (DbType.Boolean, typeof(object)),
            var type when type.Has("DEC", "NUM", "MONEY") => (DbType.Decimal, typeof(object)),
            var type when type.Has("DATETIMEOFFSET", "TIMESTAMPTZ", "WITH TIME ZONE") => (DbType.DateTimeOffset, typeof(object)),
            var type when type.Has("DATETIME", "TIMESTAMP") => (DbType.DateTime, typeof(object)),
            var type when type.Has("DATE") => (DbType.Date, typeof(object)),
            var type when type.Has("TIME") => (DbType.Time, typeof(object)),
            var type when type.Has("UUID", "GUID") => (DbType.Guid, typeof(object)),
            var type when type.Has("XML") => (DbType.Xml, typeof(object)),
            _ => (DbType.Object, typeof(object)),
        };
        return new SqlType(declared, neutral, stored);
    }
}
