using System.Globalization;
using System.Text.RegularExpressions;
using LobDriver.Providers;

namespace LobDriver.Values;

/// <summary>Conversions to dates, times and intervals. Text has the year first, as in ISO 8601, and nothing depends on the machine's time zone.</summary>
internal static partial class TimeConversions
{
    private const DateTimeStyles Styles = DateTimeStyles.AllowLeadingWhite | DateTimeStyles.AllowTrailingWhite;
    private const double JulianDayOfYearOne = 1_721_425.5;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly string[] Times = ["HH:mm:ss.FFFFFFF", "HH:mm"];
    private static readonly string[] Plain = [.. Times.SelectMany(time => new[] { $"yyyy-MM-dd {time}", $"yyyy-MM-dd'T'{time}" })];
    private static readonly string[] Zoned = [.. Plain.SelectMany(plain => new[] { $"{plain}zzz", $"{plain}zz", $"{plain}'Z'" })];

    /// <summary>A value that has a zone comes in UTC.</summary>
    public static DateTime ToDateTime(SqlValue value) => Parsed(value) switch
    {
        { Kind: SqlValueKind.DateTime } plain => plain.As<DateTime>(),
        { Kind: SqlValueKind.DateTimeOffset } zoned => zoned.As<DateTimeOffset>().UtcDateTime,
        { Kind: SqlValueKind.Date } date => date.As<DateOnly>().ToDateTime(default),
        _ => throw ConversionException.WrongType(value),
    };

    /// <summary>A value without a zone is taken to be in the given one, by default UTC. The result is in that zone if one is given.</summary>
    public static DateTimeOffset ToDateTimeOffset(SqlValue value, TimeZoneInfo? zone = null)
    {
        value = Parsed(value);
        try
        {
            DateTimeOffset instant = value.Kind == SqlValueKind.DateTimeOffset ? value.As<DateTimeOffset>() : InZone(ToDateTime(value), zone ?? TimeZoneInfo.Utc);
            return zone is null ? instant : TimeZoneInfo.ConvertTime(instant, zone);
        }
        catch (ArgumentOutOfRangeException)
        {
            throw ConversionException.OutOfRange();
        }
    }

    public static DateOnly ToDate(SqlValue value) => value.Kind == SqlValueKind.Date ? value.As<DateOnly>() : DateOnly.FromDateTime(ToDateTime(value));

    public static TimeOnly ToTime(SqlValue value) => value.Kind switch
    {
        SqlValueKind.Time => value.As<TimeOnly>(),
        SqlValueKind.Interval => value.As<TimeSpan>() is { Ticks: >= 0 and < TimeSpan.TicksPerDay } span ? TimeOnly.FromTimeSpan(span) : throw ConversionException.OutOfRange(),
        _ => TryParseTime(value.Reference as string, out TimeOnly time) ? time
            : Parsed(value) is { Kind: not SqlValueKind.Date } moment ? TimeOnly.FromDateTime(ToDateTime(moment))
            : throw ConversionException.WrongType(value),
    };

    public static TimeSpan ToInterval(SqlValue value) => value.Kind switch
    {
        SqlValueKind.Interval => value.As<TimeSpan>(),
        SqlValueKind.Time => value.As<TimeOnly>().ToTimeSpan(),
        SqlValueKind.Text => value.Reference is string text && text.Contains(':') && TimeSpan.TryParseExact(text.Trim(), "c", Invariant, out TimeSpan span) ? span : throw ConversionException.Malformed(),
        _ => throw ConversionException.WrongType(value),
    };

    /// <summary>Gives a number as the moment that has this Julian day, to the millisecond, if the wanted type is a date. Any other value stays as it is.</summary>
    public static SqlValue FromJulianDay(SqlValue value, Type wanted)
    {
        if (value.Kind is not (SqlValueKind.Double or SqlValueKind.Int64) || !IsDate(wanted))
            return value;
        double sinceDayZero = Math.Round(NumberConversions.ToDouble(value) * TimeSpan.MillisecondsPerDay, MidpointRounding.AwayFromZero);
        double milliseconds = sinceDayZero - (JulianDayOfYearOne * TimeSpan.MillisecondsPerDay);
        bool isInRange = milliseconds >= 0 && milliseconds <= DateTime.MaxValue.Ticks / TimeSpan.TicksPerMillisecond;
        return isInRange ? SqlValue.From(new DateTime((long)milliseconds * TimeSpan.TicksPerMillisecond)) : throw ConversionException.OutOfRange();
    }

    private static bool IsDate(Type type) =>
        type == typeof(DateTime) || type == typeof(DateTimeOffset) || type == typeof(DateOnly)
        || type == typeof(DateTime?) || type == typeof(DateTimeOffset?) || type == typeof(DateOnly?);

    private static DateTimeOffset InZone(DateTime time, TimeZoneInfo zone) =>
        time.Kind == DateTimeKind.Unspecified ? new DateTimeOffset(time, zone.GetUtcOffset(time)) : new DateTimeOffset(time.ToUniversalTime());

    private static SqlValue Parsed(SqlValue value) => value.Reference is not string text ? value
        : DateTime.TryParseExact(text, Plain, Invariant, Styles, out DateTime plain) ? SqlValue.From(plain)
        : DateOnly.TryParseExact(text, "yyyy-MM-dd", Invariant, Styles, out DateOnly date) ? SqlValue.From(date)
        : DateTimeOffset.TryParseExact(text, Zoned, Invariant, Styles | DateTimeStyles.AssumeUniversal, out DateTimeOffset zoned) ? SqlValue.From(zoned)
        : ParsedLoosely(text);

    // With the year first, the day and the month cannot be mistaken for each other.
    private static SqlValue ParsedLoosely(string text)
    {
        if (YearFirst().Match(text) is not { Success: true } start || !DateTime.TryParse(text, Invariant, DateTimeStyles.AdjustToUniversal, out DateTime time))
            throw ConversionException.Malformed();
        if (start.Length == text.Length)
            return SqlValue.From(DateOnly.FromDateTime(time));
        if (time.Kind == DateTimeKind.Unspecified)
            return SqlValue.From(time);
        return DateTimeOffset.TryParse(text, Invariant, DateTimeStyles.AssumeUniversal, out DateTimeOffset zoned) ? SqlValue.From(zoned) : throw ConversionException.Malformed();
    }

    private static bool TryParseTime(string? text, out TimeOnly time) =>
        TimeOnly.TryParseExact(text, Times, Invariant, Styles, out time) || (text is not null && TimeAlone().IsMatch(text) && TimeOnly.TryParse(text, Invariant, Styles, out time));

    [GeneratedRegex(@"^\s*[0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}(\s*$|[\sT]+[0-9]{1,2}(?=:))")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^\s*[0-9]{1,2}:[0-9:.]+\s*([AaPp][Mm]\s*)?$")]
    private static partial Regex TimeAlone();
}
