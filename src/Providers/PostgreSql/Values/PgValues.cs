using System.Buffers;
using System.Globalization;
using System.Text;
using LobDriver.Providers;
using Npgsql;
using Npgsql.PostgresTypes;
using NpgsqlTypes;

namespace LobDriver.PostgreSql;

/// <summary>Reads a column of the current row in its neutral form. Where that form's text would be another value, the bytes sent go with it.</summary>
internal static class PgValues
{
    public static SqlValue Read(NpgsqlDataReader reader, int ordinal, uint type, WireFormats formats) => reader.IsDBNull(ordinal) ? default : type switch
    {
        PgTypes.Int4 => SqlValue.From(reader.GetInt32(ordinal)),
        PgTypes.Int8 => SqlValue.From(reader.GetInt64(ordinal)),
        PgTypes.Float8 => SqlValue.From(reader.GetDouble(ordinal)),
        PgTypes.Text or PgTypes.Varchar => SqlValue.From(reader.GetString(ordinal)),
        _ => ReadRarer(reader, ordinal, type, formats),
    };

    private static SqlValue ReadRarer(NpgsqlDataReader reader, int ordinal, uint type, WireFormats formats)
    {
        SqlValue value = ReadNeutral(reader, ordinal, type);
        bool isExact = type == PgTypes.Interval && value.Is<TimeSpan>() ? IsWithinDay(reader.GetFieldValue<NpgsqlInterval>(ordinal)) : HasExactText(value, type);
        return isExact ? value : value.WithWireForm(formats.Of(reader, ordinal, type), Sent(reader, ordinal));
    }

    // A TimeSpan cannot tell 24 hours from a day, and the server reads its "1.01:00:00" as something else again.
    private static bool IsWithinDay(NpgsqlInterval interval) => interval is { Days: 0, Time: > -TimeSpan.MicrosecondsPerDay and < TimeSpan.MicrosecondsPerDay };

    // Npgsql gives the first and last dates for the infinite ones.
    private static bool HasExactText(SqlValue value, uint type) => value.Kind switch
    {
        SqlValueKind.Other => false,
        SqlValueKind.Boolean => type == PgTypes.Bool,
        SqlValueKind.Decimal => type == PgTypes.Numeric,
        SqlValueKind.Date => value.As<DateOnly>() != DateOnly.MinValue && value.As<DateOnly>() != DateOnly.MaxValue,
        SqlValueKind.DateTime => value.As<DateTime>() != DateTime.MinValue && value.As<DateTime>() != DateTime.MaxValue,
        SqlValueKind.Interval or SqlValueKind.DateTimeOffset => false,
        _ => true,
    };

    private static SqlValue ReadNeutral(NpgsqlDataReader reader, int ordinal, uint type)
    {
        try
        {
            return type switch
            {
                PgTypes.Bytea => SqlValue.From(reader.GetFieldValue<byte[]>(ordinal)),
                PgTypes.Bool => SqlValue.From(reader.GetBoolean(ordinal)),
                PgTypes.Int2 => SqlValue.From(reader.GetInt16(ordinal)),
                PgTypes.Float4 => SqlValue.From(reader.GetFloat(ordinal)),
                PgTypes.Numeric => ReadNumeric(reader, ordinal),
                PgTypes.Uuid => SqlValue.From(reader.GetGuid(ordinal)),
                PgTypes.Date => SqlValue.From(reader.GetFieldValue<DateOnly>(ordinal)),
                PgTypes.Time => ReadTime(reader.GetTimeSpan(ordinal)),
                PgTypes.Timestamp => ReadTimestamp(reader, ordinal, DateTimeKind.Unspecified),
                PgTypes.TimestampTz => ReadTimestamp(reader, ordinal, DateTimeKind.Utc),
                PgTypes.Interval => ReadInterval(reader.GetFieldValue<NpgsqlInterval>(ordinal)),
                PgTypes.Oid or PgTypes.Xid or PgTypes.Cid => SqlValue.From<long>(reader.GetFieldValue<uint>(ordinal)),
                PgTypes.Tid or PgTypes.Char => SqlValue.From(ScalarText.Of(type, Sent(reader, ordinal), Encoding.ASCII)),
                PgTypes.Inet => ReadInet(reader.GetFieldValue<NpgsqlInet>(ordinal)),
                PgTypes.Void => default,
                _ => reader.GetPostgresType(ordinal) switch
                {
                    PostgresEnumType => SqlValue.From(reader.GetString(ordinal)),
                    PostgresArrayType array => SqlValue.FromObject(ReadArray(reader, ordinal, array.Element.OID)),
                    _ => SqlValue.FromObject(reader.GetValue(ordinal)),
                },
            };
        }
        catch (Exception exception) when (exception is InvalidCastException or NotSupportedException or OverflowException or ArgumentException or InvalidOperationException)
        {
            return SqlValue.FromObject(new UnreadableValue(LobErrorCode.TypeMismatch, "its value has no .NET form. Use GetString, or cast it to text in the query.", exception));
        }
    }

    private static byte[] Sent(NpgsqlDataReader reader, int ordinal)
    {
        byte[] sent = new byte[reader.GetBytes(ordinal, 0, null, 0, 0)];
        if (sent.Length > 0)
            reader.GetBytes(ordinal, 0, sent, 0, sent.Length);
        return sent;
    }

    private static object ReadArray(NpgsqlDataReader reader, int ordinal, uint element) => element switch
    {
        PgTypes.Bool => ReadArray<bool>(reader, ordinal),
        PgTypes.Int2 => ReadArray<short>(reader, ordinal),
        PgTypes.Int4 => ReadArray<int>(reader, ordinal),
        PgTypes.Int8 => ReadArray<long>(reader, ordinal),
        PgTypes.Float4 => ReadArray<float>(reader, ordinal),
        PgTypes.Float8 => ReadArray<double>(reader, ordinal),
        PgTypes.Numeric => ReadArray<decimal>(reader, ordinal),
        PgTypes.Uuid => ReadArray<Guid>(reader, ordinal),
        PgTypes.Date => ReadArray<DateOnly>(reader, ordinal),
        PgTypes.Time => ReadArray<TimeOnly>(reader, ordinal),
        PgTypes.Timestamp or PgTypes.TimestampTz => ReadTimestamps(reader, ordinal),
        PgTypes.Interval => ReadArray<TimeSpan>(reader, ordinal),
        PgTypes.Inet => ReadInets(reader, ordinal),
        _ => reader.GetValue(ordinal),
    };

    // Npgsql reads an array of a value type only if no element is NULL.
    private static object ReadArray<T>(NpgsqlDataReader reader, int ordinal)
        where T : struct
    {
        byte[] start = new byte[2 * sizeof(int)];
        reader.GetBytes(ordinal, 0, start, 0, start.Length);
        var header = new WireReader(start);
        (int dimensions, bool hasNull) = (header.Int32(), header.Int32() != 0);
        if (dimensions > 1)
            return reader.GetValue(ordinal);
        return hasNull ? reader.GetFieldValue<T?[]>(ordinal) : reader.GetFieldValue<T[]>(ordinal);
    }

    // An IPAddress has no room for a netmask, so an address with one comes as text, and so does all of its array.
    private static SqlValue ReadInet(NpgsqlInet inet) => HasNetmask(inet) ? SqlValue.From(inet.ToString()) : SqlValue.FromObject(inet.Address);

    private static object ReadInets(NpgsqlDataReader reader, int ordinal)
    {
        object addresses = reader.GetValue(ordinal);
        if (addresses is not Array { Rank: 1 })
        {
            string text = new ValueSpeller(new TypeShapes().All, Encoding.ASCII).Spell(PgTypes.AnyArray, Sent(reader, ordinal));
            return text.Contains('/', StringComparison.Ordinal) ? text : addresses;
        }

        NpgsqlInet?[] inets = reader.GetFieldValue<NpgsqlInet?[]>(ordinal);
        return inets.OfType<NpgsqlInet>().Any(HasNetmask) ? Array.ConvertAll(inets, inet => inet?.ToString()) : addresses;
    }

    private static bool HasNetmask(NpgsqlInet inet) => inet.Netmask < inet.Address.GetAddressBytes().Length * 8;

    // A TimeOnly cannot hold 24:00.
    private static SqlValue ReadTime(TimeSpan time) => time.Days == 0 ? SqlValue.From(TimeOnly.FromTimeSpan(time)) : SqlValue.From(time);

    // From the count itself, because under Npgsql's legacy switch its DateTime is in the machine's zone.
    private static SqlValue ReadTimestamp(NpgsqlDataReader reader, int ordinal, DateTimeKind kind)
    {
        long microseconds = reader.GetInt64(ordinal);
        if (microseconds is long.MinValue or long.MaxValue)
            return SqlValue.From(reader.GetDateTime(ordinal));

        return SqlValue.From(ToDateTime(microseconds, kind));
    }

    private static object ReadTimestamps(NpgsqlDataReader reader, int ordinal)
    {
        var sent = new WireReader(Sent(reader, ordinal));
        ValueSpeller.ReadArrayHeader(ref sent);
        while (!sent.IsAtEnd)
        {
            if (sent.TrySized(out ReadOnlySpan<byte> element) && new WireReader(element).Int64() is not (long.MinValue or long.MaxValue) and var microseconds)
                _ = ToDateTime(microseconds, default);
        }

        return ReadArray<DateTime>(reader, ordinal);
    }

    // This throws for a distant year, where Npgsql's own arithmetic wraps around.
    private static DateTime ToDateTime(long microseconds, DateTimeKind kind) => new(TimeText.Epoch.Ticks + (microseconds * TimeSpan.TicksPerMicrosecond), kind);

    // Months have no fixed length, so an interval that has them is not a TimeSpan. It comes as ISO 8601 text.
    private static SqlValue ReadInterval(NpgsqlInterval interval) => interval.Months == 0
        ? SqlValue.From(TimeSpan.FromDays(interval.Days) + TimeSpan.FromMicroseconds(interval.Time))
        : SqlValue.From(TimeText.Interval(interval.Time, interval.Days, interval.Months));

    /// <summary>A number that a decimal cannot hold exactly comes as text.</summary>
    private static SqlValue ReadNumeric(NpgsqlDataReader reader, int ordinal)
    {
        byte[] sent = ArrayPool<byte>.Shared.Rent((int)reader.GetBytes(ordinal, 0, null, 0, 0));
        try
        {
            reader.GetBytes(ordinal, 0, sent, 0, sent.Length);
            var numeric = new NumericText(sent);
            if (numeric.IsShort)
                return SqlValue.From(reader.GetDecimal(ordinal));

            string exact = numeric.ToString();
            bool fits = decimal.TryParse(exact, CultureInfo.InvariantCulture, out decimal number) && number.ToString(CultureInfo.InvariantCulture) == exact;
            return fits ? SqlValue.From(number) : SqlValue.From(exact);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(sent);
        }
    }
}
