using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>A DateTime of Kind Local, or an array of them. It is sent as its clock reading, unless its place needs the moment.</summary>
internal static class LocalTimes
{
    /// <summary>Whether the server might take the clock reading for another moment, in the session's zone.</summary>
    public static bool WouldShift(SqlValue value, NpgsqlConnection connection) => value.Reference switch
    {
        DateTime[] times => Array.Exists(times, time => WouldShift(time, connection)),
        DateTime?[] times => Array.Exists(times, time => WouldShift(time.GetValueOrDefault(), connection)),
        _ => value.Is<DateTime>() && WouldShift(value.As<DateTime>(), connection),
    };

    public static SqlValue ToUniversal(SqlValue value) => value.Reference switch
    {
        DateTime[] times => SqlValue.FromObject(Array.ConvertAll(times, ToUniversal)),
        DateTime?[] times => SqlValue.FromObject(Array.ConvertAll(times, time => time is null ? time : ToUniversal(time.Value))),
        _ => SqlValue.From(ToUniversal(value.As<DateTime>())),
    };

    private static bool WouldShift(DateTime time, NpgsqlConnection connection) =>
        time.Kind == DateTimeKind.Local && !(connection.Timezone is "UTC" or "Etc/UTC" && TimeZoneInfo.Local.GetUtcOffset(time) == TimeSpan.Zero);

    // The ends of the range stand for infinity, which no offset moves.
    private static DateTime ToUniversal(DateTime time)
    {
        if (time == DateTime.MinValue || time == DateTime.MaxValue)
            return DateTime.SpecifyKind(time, DateTimeKind.Utc);
        return time.Kind == DateTimeKind.Local ? time.ToUniversalTime() : time;
    }
}
