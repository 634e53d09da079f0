using System.Globalization;
using LobDriver.Providers;

namespace LobDriver.Values;

/// <summary>One value of a key, in a form that is the same for a referring column and a referenced one of another width.</summary>
/// <param name="Column">The referenced column; null for a native REF.</param>
/// <param name="Type">The stored name of the value's type.</param>
/// <param name="Text">The value.</param>
internal readonly record struct KeyPart(string? Column, string Type, string Text)
{
    /// <exception cref="ConversionException">The text is not of the type, or the type is unknown.</exception>
    public SqlValue Value => Type switch
    {
        "integer" => As<long>(),
        "decimal" => As<decimal>(),
        "double" => As<double>(),
        "boolean" => As<bool>(),
        "guid" => As<Guid>(),
        "date" => As<DateOnly>(),
        "time" => As<TimeOnly>(),
        "timestamp" => As<DateTime>(),
        "instant" => As<DateTimeOffset>(),
        "interval" => As<TimeSpan>(),
        "bytes" => SqlValue.From(Convert.FromHexString(Text)),
        "text" => SqlValue.From(Text),
        _ => throw ConversionException.Malformed(),
    };

    /// <exception cref="ConversionException">The value has no text form.</exception>
    public static KeyPart Of(string? column, object value)
    {
        (string type, object canonical) = value switch
        {
            byte or short or int or uint or long or Enum => ("integer", Convert.ToInt64(value, CultureInfo.InvariantCulture)),
            decimal number when decimal.IsInteger(number) && number is >= long.MinValue and <= long.MaxValue => ("integer", (long)number),
            decimal number => ("decimal", number.ToString("0.############################", CultureInfo.InvariantCulture)),
            double number when double.IsInteger(number) && Math.Abs(number) < 1L << 53 => ("integer", (long)number),
            float or double => ("double", Convert.ToDouble(value, CultureInfo.InvariantCulture)),
            bool => ("boolean", value),
            Guid => ("guid", value),
            DateOnly => ("date", value),
            TimeOnly => ("time", value),
            DateTime { Kind: DateTimeKind.Utc } => ("instant", value),
            DateTime => ("timestamp", value),
            DateTimeOffset moment => ("instant", moment.ToUniversalTime()),
            TimeSpan => ("interval", value),
            byte[] bytes => ("bytes", Convert.ToHexString(bytes)),
            _ => ("text", value),
        };
        return new KeyPart(column, type, TextConversions.ToText(SqlValue.FromObject(canonical)));
    }

    private SqlValue As<T>()
        where T : unmanaged => SqlValue.From(ValueConverter.To<T>(SqlValue.From(Text)));
}
