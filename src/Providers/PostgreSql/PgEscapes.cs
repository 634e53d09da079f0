using System.Data;
using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>Counts are cast, because the server finds no function for a bigint where it expects an integer.</summary>
internal sealed class PgEscapes : SqlEscapes
{
    public override string Limit(bool hasOffset) => hasOffset ? "LIMIT {0} OFFSET {1}" : "LIMIT {0}";

    public override string? Scalar(string name, int argumentCount) => (name, argumentCount) switch
    {
        ("DEGREES" or "RADIANS" or "SIGN", 1) => name + "({0})",
        ("ATAN2", 2) => "atan2({0}, {1})",
        ("PI", 0) => "pi()",
        ("RAND", 0) => "random()",
        ("ROUND", 2) => "round(CAST({0} AS numeric), CAST({1} AS integer))",
        ("TRUNCATE", 2) => "trunc(CAST({0} AS numeric), CAST({1} AS integer))",
        ("ASCII", 1) => "nullif(ascii({0}), 0)",
        ("CHAR", 1) => "chr(CAST({0} AS integer))",
        ("CONCAT", 2) => "(CAST({0} AS text) || CAST({1} AS text))",
        ("REPEAT" or "RIGHT", 2) => name + "({0}, CAST({1} AS integer))",
        ("REPLACE", 3) => "replace({0}, {1}, {2})",
        ("SPACE", 1) => "repeat(' ', CAST({0} AS integer))",
        ("CURTIME", 0) => "CAST(date_trunc('second', LOCALTIMESTAMP) AS time)",
        ("DAYNAME", 1) => Format("{0}", "FMDay"),
        ("MONTHNAME", 1) => Format("{0}", "FMMonth"),
        ("DAYOFWEEK", 1) => $"CAST({Format("{0}", "D")} AS integer)",
        ("DAYOFYEAR", 1) => $"CAST({Format("{0}", "DDD")} AS integer)",
        ("WEEK", 1) => $"CAST({Format("{0}", "IW")} AS integer)",
        _ => base.Scalar(name, argumentCount),
    };

    public override string? Convert(DbType type) => type switch
    {
        // A plain cast rounds.
        DbType.Int16 or DbType.Int32 or DbType.Int64 => base.Convert(type)!.Replace("{0}", "trunc(CAST({0} AS numeric))", StringComparison.Ordinal),
        DbType.Boolean => "CAST(CAST({0} AS text) AS boolean)",
        _ => base.Convert(type),
    };

    public override string TimestampDiff(int size, bool inMonths) => inMonths
        ? Invariant($"(({MonthsAndRest("{1}")} - {MonthsAndRest("{0}")}) / {size}00000000)")
        : Invariant($"CAST(trunc(EXTRACT(EPOCH FROM CAST({{0}} AS timestamp) - CAST({{1}} AS timestamp)) / -{size}) AS bigint)");

    // Without OFFSET the planner copies each value to all its uses, which is exponential in nested escapes.
    public override string WithValues(string selectList, string expression) => base.WithValues($"{selectList} OFFSET 0", expression);

    private static string Format(string timestamp, string pattern) => $"to_char(CAST({timestamp} AS timestamp), '{pattern}')";

    // The number of the month, followed by eight digits for the day and the time.
    private static string MonthsAndRest(string timestamp) =>
        $"(CAST({Format(timestamp, "YYYY")} AS bigint) * 1200000000 + CAST({Format(timestamp, "MMDDHH24MISS")} AS bigint))";
}
