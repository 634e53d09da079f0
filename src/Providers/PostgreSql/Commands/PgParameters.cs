using System.Buffers;
using System.Data;
using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;

namespace LobDriver.PostgreSql;

internal static class PgParameters
{
    /// <summary>The type name that lets the server choose.</summary>
    public const string Inferred = "unknown";

    private static readonly SearchValues<char> PlainTypeName = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789 []");

    /// <summary>Binds every value but large ones, whose places are left for <see cref="LobBinding"/>.</summary>
    public static NpgsqlParameter[] Bind(ReadOnlySpan<SqlValue> values)
    {
        var parameters = new NpgsqlParameter[values.Length];
        for (int i = 0; i < values.Length; i++)
            parameters[i] = Bind(i + 1, values[i]);
        return parameters;
    }

    /// <summary>Whether Npgsql has turned a value down, which it does before it sends any of the commands.</summary>
    public static bool IsRefusal(Exception exception) => exception is InvalidCastException or NotSupportedException or ArgumentException;

    /// <summary>The type to declare for a value.</summary>
    public static string TypeName(SqlValue value) => value.Kind switch
    {
        SqlValueKind.Boolean => "bool",
        SqlValueKind.Int16 => "int2",
        SqlValueKind.Int32 => "int4",
        SqlValueKind.Int64 => "int8",
        SqlValueKind.Single => "float4",
        SqlValueKind.Double => "float8",
        SqlValueKind.Decimal => "numeric",
        SqlValueKind.Guid => "uuid",
        SqlValueKind.Date => "date",
        SqlValueKind.Time => "time",
        SqlValueKind.DateTime when value.As<DateTime>().Kind != DateTimeKind.Utc => "timestamp",
        SqlValueKind.DateTime or SqlValueKind.DateTimeOffset => "timestamptz",
        SqlValueKind.Interval => "interval",
        SqlValueKind.Text => "text",
        _ when value.Reference is TypedValue typed => TypeName(typed.Type),
        _ when value.Reference is NpgsqlParameter { DataTypeName: { } name } && !name.AsSpan().ContainsAnyExcept(PlainTypeName) => name,
        _ => Inferred,
    };

    public static bool IsText(DbType type) => type is DbType.String or DbType.AnsiString or DbType.StringFixedLength or DbType.AnsiStringFixedLength;

    private static string TypeName(DbType type) => type switch
    {
        DbType.Boolean => "bool",
        DbType.Byte or DbType.SByte or DbType.Int16 => "int2",
        DbType.UInt16 or DbType.Int32 => "int4",
        DbType.UInt32 or DbType.Int64 => "int8",
        DbType.Single => "float4",
        DbType.Double => "float8",
        DbType.UInt64 or DbType.Decimal or DbType.VarNumeric => "numeric",
        DbType.Currency => "money",
        DbType.Guid => "uuid",
        DbType.Date => "date",
        DbType.Time => "time",
        DbType.DateTime or DbType.DateTime2 => "timestamp",
        DbType.DateTimeOffset => "timestamptz",
        DbType.Xml => "xml",
        _ => IsText(type) ? "text" : Inferred,
    };

    private static NpgsqlParameter Bind(int index, SqlValue value) => value.Kind switch
    {
        SqlValueKind.Int32 => PgIo.Value(value.As<int>()),
        SqlValueKind.Int64 => PgIo.Value(value.As<long>()),
        SqlValueKind.Double => PgIo.Value(value.As<double>()),
        SqlValueKind.DateTime => Timestamp(value.As<DateTime>()),
        SqlValueKind.DateTimeOffset => PgIo.Value(value.As<DateTimeOffset>().ToUniversalTime()),
        SqlValueKind.Text => PgIo.Value(WithoutNul(index, (string)value.Reference!)),
        _ when value.Reference is NpgsqlParameter own => Positional(own),
        _ when value.Reference is TypedValue typed => Bind(index, typed),
        _ when value.Reference is Array times and (DateTime[] or DateTime?[]) => Timestamps(times),
        _ when value.Reference is DateTimeOffset[] moments => new NpgsqlParameter { Value = Array.ConvertAll(moments, moment => moment.ToUniversalTime()) },
        _ when value.Reference is DateTimeOffset?[] moments => new NpgsqlParameter { Value = Array.ConvertAll(moments, moment => moment?.ToUniversalTime()) },
        _ => new NpgsqlParameter { Value = value.Reference is LobInput ? DBNull.Value : value.ToObject() ?? DBNull.Value },
    };

    // The type is named, because under its legacy switch Npgsql would choose timestamp even for UTC.
    private static NpgsqlParameter<DateTime> Timestamp(DateTime time) =>
        new() { TypedValue = time, NpgsqlDbType = time.Kind == DateTimeKind.Utc ? NpgsqlDbType.TimestampTz : NpgsqlDbType.Timestamp };

    private static NpgsqlParameter Timestamps(Array times) => times.OfType<DateTime>().Any(time => time.Kind == DateTimeKind.Utc)
        ? new NpgsqlParameter { Value = times, DataTypeName = "timestamp with time zone[]" }
        : new NpgsqlParameter { Value = times };

    private static NpgsqlParameter Bind(int index, TypedValue typed)
    {
        var parameter = new NpgsqlParameter { Value = typed.Text is null ? DBNull.Value : WithoutNul(index, typed.Text) };

        // A NULL for bytes may be meant for an oid column.
        if (typed.Type is DbType.Object or DbType.Binary)
            parameter.NpgsqlDbType = NpgsqlDbType.Unknown;
        else
            parameter.DbType = typed.Type == DbType.DateTime ? DbType.DateTime2 : typed.Type;
        return parameter;
    }

    private static NpgsqlParameter Positional(NpgsqlParameter own)
    {
        NpgsqlParameter copy = own.Clone();
        copy.ParameterName = "";
        return copy;
    }

    private static string WithoutNul(int index, string text) => text.IndexOf('\0', StringComparison.Ordinal) is >= 0 and var nul
        ? throw new LobDriverException(LobErrorCode.InvalidText, FormattableString.Invariant(
            $"Parameter {index} has a NUL character at position {nul + 1}, which PostgreSQL text cannot hold. Remove it, or store the value as bytes."))
        : text;
}
