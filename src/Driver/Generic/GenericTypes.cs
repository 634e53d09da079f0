using System.Data;

namespace LobDriver.Generic;

/// <summary>Reads the type names of standard SQL and their common synonyms. What a provider gives for each is up to it.</summary>
internal static class GenericTypes
{
    public static SqlType Describe(string name)
    {
        (DbType neutral, Type read) = (name.Split('(', ')') is [string before, _, string after] ? before + after : name).ToUpperInvariant() switch
        {
            "BOOLEAN" or "BOOL" or "BIT" => (DbType.Boolean, typeof(object)),
            "SMALLINT" or "TINYINT" => (DbType.Int16, typeof(object)),
            "INTEGER" or "INT" => (DbType.Int32, typeof(object)),
            "BIGINT" => (DbType.Int64, typeof(long)),
            "REAL" => (DbType.Single, typeof(object)),
            "DOUBLE" or "DOUBLE PRECISION" or "FLOAT" => (DbType.Double, typeof(object)),
            "DECIMAL" or "NUMERIC" or "NUMBER" => (DbType.Decimal, typeof(object)),
            "VARCHAR" or "NVARCHAR" or "CHARACTER VARYING" or "CHAR" or "NCHAR" or "CHARACTER" or "TEXT" or "CLOB" or "NCLOB" => (DbType.String, typeof(string)),
            "BLOB" or "BYTEA" or "BINARY" or "VARBINARY" or "IMAGE" => (DbType.Binary, typeof(byte[])),
            "UUID" or "UNIQUEIDENTIFIER" => (DbType.Guid, typeof(object)),
            "DATE" => (DbType.Date, typeof(object)),
            "TIME" => (DbType.Time, typeof(object)),
            "TIMESTAMP" or "TIMESTAMP WITHOUT TIME ZONE" or "DATETIME" or "DATETIME2" => (DbType.DateTime, typeof(object)),
            "TIMESTAMP WITH TIME ZONE" or "TIMESTAMPTZ" or "DATETIMEOFFSET" => (DbType.DateTimeOffset, typeof(object)),
            _ => (DbType.Object, typeof(object)),
        };
        return new SqlType(name, neutral, read);
    }
}
