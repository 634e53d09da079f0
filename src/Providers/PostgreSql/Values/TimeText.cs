using System.Globalization;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>Dates, times and intervals as text that means the same under every DateStyle, IntervalStyle and TimeZone.</summary>
internal static class TimeText
{
    // The calendar repeats after 400 years, which brings any date into the range of DateOnly.
    private const int YearsInCycle = 400;
    private const int DaysInCycle = 146_097;

    // The server parses seconds as a double, which keeps microseconds up to about here.
    private const long MaxExactMicroseconds = 1_000_000_000 * TimeSpan.MicrosecondsPerSecond;

    /// <summary>The moment from which the server counts.</summary>
    public static DateTime Epoch { get; } = new(2000, 1, 1);

    public static string Date(int days) => days switch
    {
        int.MaxValue => "infinity",
        int.MinValue => "-infinity",
        _ => Dated(days, ""),
    };

    public static string Timestamp(long microseconds, bool hasZone)
    {
        if (microseconds is long.MaxValue or long.MinValue)
            return microseconds > 0 ? "infinity" : "-infinity";

        (long days, long time) = FloorDivide(microseconds, TimeSpan.MicrosecondsPerDay);
        return Dated(days, $" {Clock(time)}{(hasZone ? "+00:00" : "")}");
    }

    /// <summary>Hours, minutes and seconds, whatever the number of hours and the sign.</summary>
    public static string Clock(long microseconds)
    {
        long hours = Math.Abs(microseconds / TimeSpan.MicrosecondsPerHour);
        var rest = new TimeOnly(Math.Abs(microseconds % TimeSpan.MicrosecondsPerHour) * TimeSpan.TicksPerMicrosecond);
        return Invariant($"{(microseconds < 0 ? "-" : "")}{hours:D2}:{rest.ToString("mm:ss.FFFFFF", CultureInfo.InvariantCulture)}");
    }

    public static string TimeWithZone(long microseconds, int secondsWest)
    {
        string offset = Clock(Math.Abs(secondsWest) * TimeSpan.MicrosecondsPerSecond);
        bool hasSeconds = secondsWest % TimeSpan.SecondsPerMinute != 0;
        return $"{Clock(microseconds)}{(secondsWest > 0 ? '-' : '+')}{(hasSeconds ? offset : offset[..^":00".Length])}";
    }

    public static string Interval(long microseconds, int days, int months)
    {
        if ((microseconds, days, months) is (long.MaxValue, int.MaxValue, int.MaxValue) or (long.MinValue, int.MinValue, int.MinValue))
            return months > 0 ? "infinity" : "-infinity";
        if (months != 0)
            return Invariant($"P{months}M{days}DT{IsoTime(microseconds)}");
        if (days == 0)
            return Clock(microseconds);

        // Under sql_standard, a leading minus also applies to a time without a sign of its own.
        string sign = days < 0 && microseconds >= 0 ? "+" : "";
        return Invariant($"{days} {(days == 1 ? "day" : "days")} {sign}{Clock(microseconds)}");
    }

    private static string IsoTime(long microseconds)
    {
        if (microseconds is > -MaxExactMicroseconds and < MaxExactMicroseconds)
            return Seconds(microseconds);

        (long hours, long rest) = Math.DivRem(microseconds, TimeSpan.MicrosecondsPerHour);
        return Invariant($"{hours}H{Seconds(rest)}");
    }

    private static string Seconds(long microseconds) => Invariant($"{(decimal)microseconds / TimeSpan.MicrosecondsPerSecond}S");

    private static string Dated(long days, string time)
    {
        (long cycles, long dayInCycle) = FloorDivide(days, DaysInCycle);
        DateOnly date = DateOnly.FromDateTime(Epoch).AddDays((int)dayInCycle);
        long year = date.Year + (cycles * YearsInCycle);
        return year > 0
            ? Invariant($"{year:D4}-{date.Month:D2}-{date.Day:D2}{time}")
            : Invariant($"{1 - year:D4}-{date.Month:D2}-{date.Day:D2}{time} BC");
    }

    private static (long Quotient, long Remainder) FloorDivide(long number, long divisor)
    {
        (long quotient, long remainder) = Math.DivRem(number, divisor);
        return remainder < 0 ? (quotient - 1, remainder + divisor) : (quotient, remainder);
    }
}
