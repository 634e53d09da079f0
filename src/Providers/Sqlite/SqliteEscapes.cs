using System.Data;
using System.Globalization;
using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.Sqlite;

/// <summary>Uses built-in functions only, so that a view or trigger made with escapes works in any program. Dates and times are text, as they are when bound.</summary>
internal sealed class SqliteEscapes : SqlEscapes
{
    private static readonly DateTimeFormatInfo English = DateTimeFormatInfo.InvariantInfo;

    public override string Literal(DateOnly value) => Quoted(SqlValue.From(value));

    public override string Literal(TimeOnly value) => Quoted(SqlValue.From(value));

    public override string Literal(DateTime value) => Quoted(SqlValue.From(value));

    public override string Limit(bool hasOffset) => hasOffset ? "LIMIT {0} OFFSET {1}" : "LIMIT {0}";

    public override string? Scalar(string name, int argumentCount) => (name, argumentCount) switch
    {
        ("DEGREES" or "RADIANS" or "SIGN" or "LTRIM" or "RTRIM", 1) => name + "({0})",
        ("ATAN2", 2) => "atan2({0}, {1})",
        ("MOD", 2) => "(({0}) % ({1}))",
        ("PI", 0) => "pi()",
        ("RAND", 0) => "((random() & 9007199254740991) / 9007199254740992.0)",

        // round takes negative places for 0.
        ("ROUND", 2) => "(round(({0}) / pow(10, max(-({1}), 0)), {1}) * pow(10, max(-({1}), 0)))",

        // The last factor makes up for binary fractions: 0.29 * 100 is just under 29.
        ("TRUNCATE", 2) => "(trunc(({0}) * pow(10, {1}) * 1.0000000000000002) / pow(10, {1}))",
        ("ASCII", 1) => "unicode({0})",
        ("CHAR", 1) => "nullif(char({0}), char(0))",
        ("CHAR_LENGTH", 1) => "length({0})",
        ("INSERT", 4) => "(substr({0}, 1, ({1}) - 1) || ({3}) || substr({0}, ({1}) + ({2})))",
        ("LEFT", 2) => "substr({0}, 1, {1})",
        ("LENGTH", 1) => "length(rtrim({0}))",
        ("LOCATE", 2) => "instr({1}, {0})",
        ("LOCATE", 3) => "(CASE instr(substr({1}, {2}), {0}) WHEN 0 THEN 0 ELSE instr(substr({1}, {2}), {0}) + ({2}) - 1 END)",
        ("REPEAT", 2) => "replace(substr(hex(zeroblob({1})), 1, {1}), '0', {0})",
        ("REPLACE", 3) => "replace({0}, {1}, {2})",
        ("RIGHT", 2) => "substr(({0}) || '.', -1, -({1}))",
        ("SPACE", 1) => "replace(substr(hex(zeroblob({0})), 1, {0}), '0', ' ')",
        ("SUBSTRING", 2) => "substr({0}, {1})",
        ("SUBSTRING", 3) => "substr({0}, {1}, {2})",
        ("CURDATE", 0) => "date('now', 'localtime')",
        ("CURTIME", 0) => "time('now', 'localtime')",
        ("NOW", 0) => "rtrim(rtrim(strftime('%Y-%m-%d %H:%M:%f', 'now', 'localtime'), '0'), '.')",
        ("YEAR", 1) => Field('Y'),
        ("QUARTER", 1) => $"(({Field('m')} + 2) / 3)",
        ("MONTH", 1) => Field('m'),
        ("MONTHNAME", 1) => Choose(Field('m'), English.MonthNames[..12], first: 1),

        // An ISO week belongs to the year of its Thursday.
        ("WEEK", 1) => "((strftime('%j', {0}, '-3 days', 'weekday 4') + 6) / 7)",
        ("DAYOFYEAR", 1) => Field('j'),
        ("DAYOFMONTH", 1) => Field('d'),
        ("DAYOFWEEK", 1) => $"({Field('w')} + 1)",
        ("DAYNAME", 1) => Choose(Field('w'), English.DayNames, first: 0),
        ("HOUR", 1) => Field('H'),
        ("MINUTE", 1) => Field('M'),
        ("SECOND", 1) => Field('S'),
        ("USER", 0) => "''",
        ("DATABASE", 0) => "'main'",
        _ => base.Scalar(name, argumentCount),
    };

    // The date functions keep milliseconds at most, so a fraction is carried past them as text.
    public override string? Convert(DbType type) => type switch
    {
        DbType.Boolean => "(CASE lower({0}) WHEN '1' THEN 1 WHEN 'true' THEN 1 WHEN '0' THEN 0 WHEN 'false' THEN 0 END)",
        DbType.Date => "date({0})",
        DbType.Time => "(time({0}) || CASE WHEN ({0}) GLOB '*.*[1-9]*' THEN substr(({0}) || '000000', instr({0}, '.'), 8) ELSE '' END)",
        DbType.DateTime => "(datetime(substr({0}, 1, 19)) || CASE WHEN ({0}) GLOB '*.*0' AND ({0}) NOT GLOB '*.*:*' THEN rtrim(substr({0}, 20), '.0') ELSE substr({0}, 20) END)",
        _ => base.Convert(type),
    };

    public override string TimestampAdd(int size, bool inMonths)
    {
        const string WholeSeconds = "substr({1}, 1, 19)", Fraction = "substr({1}, 20)";
        string amount = Invariant($"(({{0}}) * {size})");
        if (!inMonths)
            return $"(datetime({WholeSeconds}, {amount} || ' seconds') || {Fraction})";

        // A day that the month lacks would run over into the next. The modifier 'floor' prevents that only from SQLite 3.46.
        string sameDay = $"date({WholeSeconds}, {amount} || ' months')";
        string lastDay = $"date({WholeSeconds}, 'start of month', {amount} || ' months', '1 month', '-1 day')";
        return $"(min({sameDay}, {lastDay}) || ' ' || time({WholeSeconds}) || {Fraction})";
    }

    public override string TimestampDiff(int size, bool inMonths) => inMonths
        ? Invariant($"(({MonthsAndRest("{1}")} - {MonthsAndRest("{0}")}) / {size}00000000)")
        : Invariant($"CAST(round((julianday({{0}}) - julianday({{1}})) * {TimeSpan.SecondsPerDay}, 3) / -{size} AS INTEGER)");

    private static string Quoted(SqlValue value) => $"'{SqliteStatement.Format(0, value)}'";

    private static string Field(char code) => $"CAST(strftime('%{code}', {{0}}) AS INTEGER)";

    private static string Choose(string number, string[] names, int first) =>
        $"(CASE {number} {string.Concat(names.Select((name, i) => Invariant($"WHEN {first + i} THEN '{name}' ")))}END)";

    // The number of the month, followed by eight digits for the day and the time.
    private static string MonthsAndRest(string timestamp) => $"(strftime('%Y', {timestamp}) * 1200000000 + strftime('%m%d%H%M%S', {timestamp}))";
}
