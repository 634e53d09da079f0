using System.Globalization;

namespace LobDriver.Conformance;

internal static class FunctionCases
{
    private static readonly DateTime Moment = At("2024-02-29 13:45:59.9996");
    private static readonly DateOnly Sunday = new(2021, 1, 3);

    public static Dictionary<string, FunctionCase[]> All { get; } = new()
    {
        ["numeric"] =
        [
            new("abs(?)", 3L, -3), new("sign(?)", -1L, -2.5), new("ceiling(?)", -1.0, -1.5), new("floor(?)", -2.0, -1.5),
            new("acos(?)", Math.Acos(0.5), 0.5), new("asin(?)", Math.Asin(0.5), 0.5), new("atan(?)", Math.Atan(0.5), 0.5), new("atan2(?, ?)", Math.Atan2(1, 2), 1, 2),
            new("cos(?)", Math.Cos(1), 1), new("sin(?)", Math.Sin(1), 1), new("tan(?)", Math.Tan(1), 1), new("cot(?)", 1 / Math.Tan(1), 1),
            new("degrees(?)", 180 / Math.PI, 1), new("radians(?)", Math.PI, 180), new("pi()", Math.PI),
            new("exp(?)", Math.E, 1), new("log(?)", Math.Log(100), 100), new("log10(?)", 2.0, 100), new("power(?, ?)", 0.125, 2, -3), new("sqrt(?)", 1.5, 2.25),
            new("mod(?, ?)", -1L, -7, 3), new("mod(? + 1, 1 + ?)", 4L, 9007199254740993, 9),
            new("round(?, ?)", 1.24, 1.236, 2), new("round(?, ?)", -3.0, -2.5, 0), new("round(?, ?)", 1300.0, 1250, -2L),
            new("truncate(?, ?)", -1.23, -1.239, 2), new("truncate(?, ?)", 0.29, 0.29, 2), new("truncate(?, ?)", 1200.0, 1299, -2),
            new("floor({fn rand()})", 0.0),
        ],
        ["string"] =
        [
            new("ascii(?)", 233L, "éa"), new("ascii(?)", null, ""), new("char(?)", "é", 233L), new("char(null)", null),
            new("char_length(?)", 3L, "é😀 "), new("character_length(?)", 0L, ""), new("length(?)", 3L, " ab  "), new("octet_length(?)", 3L, "éa"),
            new("concat(?, ?)", "it's}", "it's", "}"), new("concat(?, 1 + ?)", "13", 1, 2), new("concat(?, null)", null, "a"),
            new("lcase(?)", "abc", "aBC"), new("UCase(?)", "ABC", "aBc"), new("ltrim(?)", "a ", "  a "), new("rtrim(?)", " a", " a  "),
            new("left(?, ?)", "ab", "abc", 2L), new("left(?, ?)", "", "abc", 0), new("left(?, ?)", "abc", "abc", 9),
            new("right(?, ?)", "bc", "abc", 2L), new("right(?, ?)", "", "abc", 0), new("right(?, ?)", "abc", "abc", 9), new("right(null, ?)", null, 1),
            new("substring(?, ?)", "cde", "abcde", 3), new("substring(?, ?, ?)", "bcd", "abcde", 2L, 3L), new("substring(?, ?, ?)", "", "abc", 7, 1),
            new("locate(?, ?)", 2L, "b", "abcb"), new("locate(?, ?)", 0L, "B", "abcb"), new("position(? in ?)", 3L, "c", "abcb"),
            new("locate(?, ?, ?)", 4L, "b", "abcb", 3), new("locate(?, ?, ?)", 0L, "a", "abcb", 2L), new("locate(?, null, ?)", null, "a", 2),
            new("insert(?, ?, ?, ?)", "aXYZde", "abcde", 2, 2L, "XYZ"), new("replace(?, ?, ?)", "a--c--", "abcb", "b", "--"),
            new("repeat(?, ?)", "a0a0a0", "a0", 3L), new("repeat(?, ?)", "", "a", 0), new("repeat(?, null)", null, "a"), new("space(?)", "   ", 3),
        ],
        ["date"] =
        [
            new("year(?)", 2024L, Moment), new("quarter(?)", 1L, Moment), new("quarter(?)", 2L, new DateOnly(2024, 4, 1)), new("month(?)", 2L, Moment),
            new("dayofmonth(?)", 29L, Moment), new("dayofyear(?)", 60L, Moment), new("dayofweek(?)", 1L, Sunday), new("week(?)", 53L, Sunday),
            new("dayname(?)", "Thursday", Moment), new("dayname(?)", "Sunday", Sunday), new("monthname(?)", "February", Moment),
            new("hour(?)", 13L, Moment), new("minute(?)", 45L, Moment), new("second(?)", 59L, Moment), new("hour(?)", 8L, new TimeOnly(8, 9)),
            new("extract(day from ?)", 3L, Sunday), new("extract(MINUTE from ?)", 9L, new TimeOnly(8, 9)), new("year(null)", null),
            new("timestampadd(SQL_TSI_SECOND, ?, ?)", At("2024-02-29 13:46:00.9996"), 1, Moment),
            new("timestampadd(SQL_TSI_MINUTE, ?, ?)", At("2021-01-02 23:59"), -1, Sunday),
            new("timestampadd(hour, 1 + ?, ?)", At("2021-01-04 01:00"), 24L, Sunday),
            new("timestampadd(SQL_TSI_DAY, ?, ?)", Moment.AddDays(40_000), 40_000, Moment),
            new("timestampadd(SQL_TSI_WEEK, ?, ?)", Moment.AddDays(-14), -2, Moment),
            new("timestampadd(SQL_TSI_MONTH, ?, ?)", At("2023-02-28"), 1, new DateOnly(2023, 1, 31)),
            new("timestampadd(SQL_TSI_QUARTER, ?, ?)", Moment.AddMonths(3), 1, Moment),
            new("timestampadd(SQL_TSI_YEAR, ?, ?)", Moment.AddYears(1), 1, Moment),
            new("timestampdiff(SQL_TSI_SECOND, ?, ?)", 1L, At("2024-01-01 00:00:00.6"), At("2024-01-01 00:00:02.5")),
            new("timestampdiff(SQL_TSI_HOUR, ?, ?)", -1L, At("2021-01-03 01:59"), Sunday),
            new("timestampdiff(SQL_TSI_DAY, ?, ?)", 1152L, Sunday, Moment),
            new("timestampdiff(SQL_TSI_MONTH, ?, ?)", 0L, At("2023-12-15 12:00"), At("2024-01-15 11:59")),
            new("timestampdiff(SQL_TSI_MONTH, ?, ?)", 1L, At("2023-12-15 12:00"), At("2024-01-15 12:00")),
            new("timestampdiff(SQL_TSI_YEAR, ?, ?)", -3L, Moment, Sunday),
        ],
        ["conversion"] =
        [
            new("ifnull(null, ?)", "b", "b"), new("ifnull(?, ?)", 1L, 1, 2),
            new("convert(?, SQL_INTEGER)", 42L, "42"), new("convert(?, BIGINT)", -1L, -1.9), new("convert(?, smallint)", 2L, 2.7),
            new("convert(?, SQL_DOUBLE)", 1.5, "1.5"), new("convert(?, SQL_DECIMAL)", 1.25m, "1.25"), new("convert(?, SQL_VARCHAR)", "42", 42),
            new("convert(?, SQL_BOOLEAN)", true, "TRUE"), new("convert(?, BIT)", false, 0), new("convert(null, SQL_INTEGER)", null),
            new("convert(?, SQL_DATE)", new DateOnly(2024, 2, 29), Moment), new("convert(?, SQL_DATE)", Sunday, "2021-01-03"),
            new("convert(?, SQL_TIME)", TimeOnly.FromDateTime(Moment), Moment), new("convert(?, SQL_TIME)", new TimeOnly(8, 9), "08:09:00.000"),
            new("convert(?, SQL_TIMESTAMP)", At("2021-01-03"), Sunday), new("convert(?, SQL_TIMESTAMP)", At("2021-01-03 08:09:10.5"), "2021-01-03T08:09:10.500"),
        ],
    };

    private static DateTime At(string text) => DateTime.Parse(text, CultureInfo.InvariantCulture);
}
