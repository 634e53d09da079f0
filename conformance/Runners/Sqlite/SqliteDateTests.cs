using Microsoft.Data.Sqlite;

namespace LobDriver.Conformance.Runners;

/// <summary>Dates as other programs store them in SQLite.</summary>
public sealed class SqliteDateTests : ConformanceTests<SqliteFixture>
{
    private static readonly string[] Moments =
    [
        "'2024-02-29 23:30:00.123456789'", "'2024-02-29T23:30:00.123456789Z'", "'2024-02-29 23:30:00.999999999+02:00'", "'2024-02-29 23:30:00 +02:00'",
        "'2024-02-29 23:30:00.5 -0530'", "'2024-02-29 23:30 Z'", "'2024-02-29 23:30:00 GMT'", "'2024-2-9 3:04:05'", "'2024/02/29 11:30 PM'", "'2024-02-29 23:30:00,5'",
        "julianday('2024-02-29 23:30:00.123')", "julianday('0001-01-01')", "julianday('9999-12-31 23:59:59.999')", "julianday('1582-10-04 12:00')", "2460370",
    ];

    [Behaviour("sqlite.dates", Standard.LobDriver, "Dates read as they do in Microsoft.Data.Sqlite: any year-first text, and Julian day numbers.", On = Target.Provider)]
    public async Task DatesReadAsInTheProvider(Scenario s)
    {
        foreach (var moment in Moments)
        {
            using var plain = Plain(s, moment);
            var (time, instant) = (plain.GetDateTime(0), plain.GetDateTimeOffset(0));
            using var rows = await s.QueryRow($"select {moment}");
            Assert.Equal(time, await rows.Get<DateTime>(s, 1));
            Assert.Equal(time, await rows.Get<DateTime?>(s, 1));
            Assert.Equal(time, await rows.GetObject(s, 1, typeof(DateTime)));
            Assert.True(instant.EqualsExact(await rows.Get<DateTimeOffset>(s, 1)), moment);
            Assert.Equal(instant, rows.GetDateTimeOffset(1, TimeZoneInfo.Utc));
            Assert.Equal(DateOnly.FromDateTime(time), await rows.Get<DateOnly>(s, 1));
        }

        foreach (var time in new[] { "'23:30:00.123456789'", "'3:04'", "'11:30 PM'" })
        {
            using var plain = Plain(s, time);
            Assert.Equal(plain.GetFieldValue<TimeOnly>(0), await (await s.QueryRow($"select {time}")).Get<TimeOnly>(s, 1));
        }
    }

    [Behaviour("sqlite.dates.refused", Standard.LobDriver, "A number outside the Julian days of the years 1 to 9999, or text that leaves a doubt, is no date.", On = Target.Provider)]
    public async Task DoubtfulDatesAreRefused(Scenario s)
    {
        foreach (var value in new[] { "1709249400", "1721425.4", "5373484.5", "9e999", "-1", "'02/03/2024'", "'2024-02'", "'2024-02-30 10:00:00.123456789'", "'2460370'" })
        {
            using var rows = await s.QueryRow($"select {value}");
            await Expect.Error(LobErrorCode.TypeMismatch, () => rows.Get<DateTime>(s, 1));
        }
    }

    private static SqliteDataReader Plain(Scenario s, string value)
    {
        var reader = new SqliteCommand($"select {value}", s.Db.Unwrap<SqliteConnection>()).ExecuteReader();
        Assert.True(reader.Read());
        return reader;
    }
}
