using System.Collections;
using System.Globalization;

namespace LobDriver.Ogre;

/// <summary>Values as text and back, the same in every culture.</summary>
internal static class ValueText
{
    private static readonly string[] Moments = ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd HH:mmK"];

    public static string Of(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        DateTime or DateTimeOffset => ((IFormattable)value).ToString(Moments[0], CultureInfo.InvariantCulture),
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        byte[] bytes => $"0x{Convert.ToHexString(bytes)}",
        Ref { KeyValues: [long id] } reference when reference == ObjectStore.RefOf(id) => FormattableString.Invariant($"#{id}"),
        BitArray bits => string.Concat(bits.Cast<bool>().Select(bit => bit ? '1' : '0')),
        Array items => Json(items),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    public static object? ToNumber(string text)
    {
        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long whole))
            return whole;
        if (decimal.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal exact))
            return exact;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double real) && double.IsFinite(real))
            return real;
        return null;
    }

    public static object? ToDate(string text)
    {
        if (DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, default, out DateOnly date))
            return date;
        if (!DateTime.TryParseExact(text, Moments, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind, out DateTime time))
            return null;
        if (time.Kind == DateTimeKind.Unspecified)
            return time;
        return DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
    }

    public static object? ToBoolean(string text) => bool.TryParse(text, out bool flag) ? flag : null;

    private static string Json(Array items)
    {
        IEnumerable<string> parts = items.Cast<object?>().Select(ElementJson);
        for (int dimension = items.Rank - 1; dimension > 0 && items.Length > 0; dimension--)
            parts = parts.Chunk(items.GetLength(dimension)).Select(row => $"[{string.Join(',', row)}]");
        return $"[{string.Join(',', parts)}]";
    }

    private static string ElementJson(object? item)
    {
        if (item is null)
            return "null";

        // JSON has no number for NaN or an infinity.
        bool needsQuotes = item is double or float && !double.IsFinite(Convert.ToDouble(item, null));
        return JsonText.Of(needsQuotes ? Of(item) : item);
    }
}
