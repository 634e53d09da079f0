using System.Globalization;
using System.Numerics;
using LobDriver.Providers;

namespace LobDriver.Values;

/// <summary>Conversions to numbers and booleans. Only a floating-point result may be rounded.</summary>
internal static class NumberConversions
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static T ToInteger<T>(SqlValue value)
        where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        Int128 whole = value.Kind switch
        {
            SqlValueKind.Int64 => value.As<long>(),
            SqlValueKind.Int32 => value.As<int>(),
            SqlValueKind.Int16 => value.As<short>(),
            SqlValueKind.Double or SqlValueKind.Single => Whole(ToDouble(value)),
            _ => Whole(ToDecimal(value)),
        };
        return whole >= Int128.CreateSaturating(T.MinValue) && whole <= Int128.CreateSaturating(T.MaxValue) ? T.CreateTruncating(whole) : throw ConversionException.OutOfRange();
    }

    public static double ToDouble(SqlValue value) => value.Kind switch
    {
        SqlValueKind.Double => value.As<double>(),
        SqlValueKind.Single => value.As<float>(),
        SqlValueKind.Int64 => value.As<long>(),
        SqlValueKind.Int32 => value.As<int>(),
        SqlValueKind.Text => ParseDouble((string)value.Reference!),

        // A cast can miss the nearest double.
        _ => ParseDouble(ToDecimal(value).ToString(Invariant)),
    };

    public static float ToSingle(SqlValue value)
    {
        double wide = ToDouble(value);
        float narrow = (float)wide;
        return float.IsInfinity(narrow) == double.IsInfinity(wide) && (narrow == 0) == (wide == 0) ? narrow : throw ConversionException.OutOfRange();
    }

    public static decimal ToDecimal(SqlValue value) => value.Kind switch
    {
        SqlValueKind.Decimal => value.As<decimal>(),
        SqlValueKind.Int64 => value.As<long>(),
        SqlValueKind.Int32 => value.As<int>(),
        SqlValueKind.Int16 => value.As<short>(),
        SqlValueKind.Boolean => value.As<bool>() ? 1 : 0,
        SqlValueKind.Double => ParseDecimal(value.As<double>().ToString("R", Invariant)),
        SqlValueKind.Single => ParseDecimal(value.As<float>().ToString("R", Invariant)),
        _ => value.Reference switch
        {
            string text => ParseDecimal(text),
            uint unsigned => unsigned,
            ulong unsigned => unsigned,
            _ => throw ConversionException.WrongType(value),
        },
    };

    public static bool ToBoolean(SqlValue value) => value.Reference is string text
        ? text.Trim().ToUpperInvariant() switch
        {
            "1" or "TRUE" or "T" or "YES" or "Y" or "ON" => true,
            "0" or "FALSE" or "F" or "NO" or "N" or "OFF" => false,
            _ => throw ConversionException.Malformed(),
        }
        : ToDecimal(value) switch
        {
            1 => true,
            0 => false,
            _ => throw ConversionException.OutOfRange(),
        };

    private static Int128 Whole<T>(T number)
        where T : INumber<T> => T.IsInteger(number) ? Int128.CreateSaturating(number) : throw (T.IsFinite(number) ? ConversionException.Lossy() : ConversionException.OutOfRange());

    private static double ParseDouble(string text)
    {
        if (!double.TryParse(text, NumberStyles.Float, Invariant, out double number))
            throw ConversionException.Malformed();
        return (double.IsInfinity(number) || number == 0) && SignificantDigits(text) > 0 ? throw ConversionException.OutOfRange() : number;
    }

    // The parser rounds silently, which shows as fewer significant digits than the text has.
    private static decimal ParseDecimal(string text)
    {
        if (!decimal.TryParse(text, NumberStyles.Float, Invariant, out decimal number))
            throw double.TryParse(text, NumberStyles.Float, Invariant, out _) ? ConversionException.OutOfRange() : ConversionException.Malformed();
        Span<char> parsed = stackalloc char[32];
        number.TryFormat(parsed, out int length, provider: Invariant);
        return SignificantDigits(parsed[..length]) == SignificantDigits(text) ? number : throw ConversionException.Lossy();
    }

    private static int SignificantDigits(ReadOnlySpan<char> number)
    {
        if (number.IndexOfAny('e', 'E') is >= 0 and var exponent)
            number = number[..exponent];
        int first = number.IndexOfAnyInRange('1', '9');
        if (first < 0)
            return 0;
        number = number[first..(number.LastIndexOfAnyInRange('1', '9') + 1)];
        return number.Length - number.Count('.');
    }
}
