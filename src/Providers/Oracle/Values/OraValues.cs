using Oracle.ManagedDataAccess.Types;

namespace LobDriver.Oracle;

/// <summary>Turns ODP.NET's values into the driver's.</summary>
internal static class OraValues
{
    public static SqlValue Read(OracleDataReader reader, int ordinal, OracleDbType type)
    {
        try
        {
            // IsDBNull has been reported to take an empty LOB for NULL, so a LOB is asked itself.
            bool isLob = type is OracleDbType.Blob or OracleDbType.Clob or OracleDbType.NClob;
            if (!isLob && reader.IsDBNull(ordinal))
                return default;
            return type switch
            {
                OracleDbType.BinaryDouble => SqlValue.From(reader.GetDouble(ordinal)),
                OracleDbType.BinaryFloat => SqlValue.From(reader.GetFloat(ordinal)),
                _ => Take(reader.GetOracleValue(ordinal), type),
            };
        }
        catch (Exception exception) when (exception is InvalidCastException or NotSupportedException || (exception is InvalidOperationException && type is OracleDbType.Object or OracleDbType.Array))
        {
            return reader.IsDBNull(ordinal) ? default : Unreadable(exception);
        }
    }

    /// <summary>Converts a value, and frees whatever it holds on the server.</summary>
    public static SqlValue Take(object? value, OracleDbType type)
    {
        if (value is null or DBNull or INullable { IsNull: true })
            return default;
        using var held = value as IDisposable;
        try
        {
            return Convert(value, type);
        }
        catch (Exception exception) when (exception is OverflowException or ArgumentOutOfRangeException or OracleTypeException)
        {
            return Unreadable(exception);
        }
    }

    /// <summary>An array that has been handed out is the caller's.</summary>
    public static SqlValue Copy(SqlValue value) => value.Reference is byte[] bytes ? SqlValue.From([.. bytes]) : value;

    private static SqlValue Convert(object value, OracleDbType type) => value switch
    {
        OracleDecimal number => Number(number, type),
        OracleString text => SqlValue.From(text.Value),
        OracleBinary bytes => SqlValue.From(bytes.Value),
        OracleBoolean flag => SqlValue.From(flag.Value),
        OracleDate date => SqlValue.From(date.Value),
        OracleTimeStamp time => SqlValue.From(time.Value),
        OracleTimeStampTZ time => Zoned(time),
        OracleTimeStampLTZ time => Zoned(time.ToUniversalTime()),
        OracleIntervalDS span => Interval(span),
        OracleIntervalYM months => SqlValue.From(months.Value),
        OracleBlob lob => SqlValue.From(lob.IsEmpty ? [] : lob.Value),
        OracleClob lob => SqlValue.From(lob.IsEmpty ? "" : lob.Value),
        OracleBFile file => SqlValue.From(new BfileName(file.DirectoryName, file.FileName).ToString()),
        OracleXmlType xml => SqlValue.From(xml.Value),
        OracleRef reference => SqlValue.From(reference.Value),
        string or bool => SqlValue.FromObject(value),
        _ => Unreadable(null),
    };

    private static SqlValue Number(OracleDecimal number, OracleDbType type)
    {
        try
        {
            return type switch
            {
                OracleDbType.Byte or OracleDbType.Int16 or OracleDbType.Int32 or OracleDbType.Int64 when number.IsInt => SqlValue.From(number.ToInt64()),
                OracleDbType.BinaryDouble => SqlValue.From(number.ToDouble()),
                OracleDbType.BinaryFloat => SqlValue.From(number.ToSingle()),
                _ => SqlValue.From(number.Value),
            };
        }
        catch (OverflowException)
        {
            // It has more digits than a decimal. As text it loses none, and still reads as a double.
            return SqlValue.From(number.ToString().Replace(',', '.'));
        }
    }

    // Its Value throws for a fraction that is finer than a tick.
    private static SqlValue Interval(OracleIntervalDS span) =>
        SqlValue.From(new TimeSpan(span.Days, span.Hours, span.Minutes, span.Seconds) + TimeSpan.FromTicks(span.Nanoseconds / TimeSpan.NanosecondsPerTick));

    private static SqlValue Zoned(OracleTimeStampTZ time) => SqlValue.From(new DateTimeOffset(DateTime.SpecifyKind(time.Value, DateTimeKind.Unspecified), time.GetTimeZoneOffset()));

    private static SqlValue Unreadable(Exception? cause) =>
        SqlValue.FromObject(new UnreadableValue(LobErrorCode.TypeMismatch, "its value has no form in .NET. Convert it in the query, such as with TO_CHAR.", cause));
}
