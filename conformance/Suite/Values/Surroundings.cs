using System.Globalization;

namespace LobDriver.Conformance;

internal static class Surroundings
{
    /// <summary>Gives the calling method a culture, and the connection a time zone, in which careless conversions go wrong.</summary>
    public static void MakeHostile(this Scenario s)
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator, culture.NumberFormat.NegativeSign) = (",", ".", "~");
        (culture.DateTimeFormat.DateSeparator, culture.DateTimeFormat.TimeSeparator, culture.DateTimeFormat.ShortDatePattern) = ("_", "h", "dd/yy/MM");
        CultureInfo.CurrentCulture = culture;
        if (s.Dialect.UseOddTimeZone is { } sql)
            s.Db.RunPlain(sql);
    }
}
