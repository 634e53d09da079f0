using System.Data;
using static System.FormattableString;

namespace LobDriver.Providers;

/// <summary>
/// How a database spells the JDBC escapes; the defaults are standard SQL. It has no state.
/// A template is SQL in which <c>{0}</c>, <c>{1}</c> and so on stand for the arguments, in any order and any number of times:
/// the driver keeps their parameters in place. Null means that the database has no spelling.
/// </summary>
/// <remarks>An argument is any expression, so bracket one that is an operand, and a template that is an operation.</remarks>
public class SqlEscapes
{
    /// <summary>The standard spellings.</summary>
    public static SqlEscapes Standard { get; } = new();

    /// <summary>A literal that equals the same value bound as a parameter.</summary>
    public virtual string Literal(DateOnly value) => Invariant($"DATE '{value:yyyy-MM-dd}'");

    /// <inheritdoc cref="Literal(DateOnly)"/>
    public virtual string Literal(TimeOnly value) => Invariant($"TIME '{value:HH:mm:ss.FFFFFF}'");

    /// <inheritdoc cref="Literal(DateOnly)"/>
    public virtual string Literal(DateTime value) => Invariant($"TIMESTAMP '{value:yyyy-MM-dd HH:mm:ss.FFFFFF}'");

    /// <summary>The template of the clause that keeps <c>{0}</c> rows, after skipping <c>{1}</c> if there is an offset.</summary>
    public virtual string Limit(bool hasOffset) => hasOffset ? "OFFSET {1} ROWS FETCH NEXT {0} ROWS ONLY" : "FETCH FIRST {0} ROWS ONLY";

    /// <summary>The template of a scalar function.</summary>
    /// <param name="name">Its JDBC name in upper case. Synonyms come as CHAR_LENGTH, CURDATE, CURTIME, NOW and LOCATE, and EXTRACT as the function of its field.</param>
    /// <param name="argumentCount">The number of arguments.</param>
    public virtual string? Scalar(string name, int argumentCount) => (name, argumentCount) switch
    {
        ("ABS" or "ACOS" or "ASIN" or "ATAN" or "COS" or "EXP" or "FLOOR" or "LOG10" or "SIN" or "SQRT" or "TAN" or "CHAR_LENGTH" or "OCTET_LENGTH", 1) => name + "({0})",
        ("MOD" or "POWER", 2) => name + "({0}, {1})",
        ("CEILING", 1) => "CEIL({0})",
        ("COT", 1) => "(1 / TAN({0}))",
        ("LOG", 1) => "LN({0})",
        ("CONCAT", 2) => "(({0}) || ({1}))",
        ("INSERT", 4) => "OVERLAY({0} PLACING {3} FROM CAST({1} AS INTEGER) FOR CAST({2} AS INTEGER))",
        ("LCASE", 1) => "LOWER({0})",
        ("UCASE", 1) => "UPPER({0})",
        ("LEFT", 2) => "SUBSTRING({0} FROM 1 FOR CAST({1} AS INTEGER))",
        ("LENGTH", 1) => "CHAR_LENGTH(TRIM(TRAILING FROM {0}))",
        ("LOCATE", 2) => "POSITION(({0}) IN ({1}))",
        ("LOCATE", 3) => "(CASE POSITION(({0}) IN SUBSTRING({1} FROM CAST({2} AS INTEGER))) WHEN 0 THEN 0 ELSE POSITION(({0}) IN SUBSTRING({1} FROM CAST({2} AS INTEGER))) + CAST({2} AS INTEGER) - 1 END)",
        ("LTRIM", 1) => "TRIM(LEADING FROM {0})",
        ("RTRIM", 1) => "TRIM(TRAILING FROM {0})",
        ("SUBSTRING", 2) => "SUBSTRING({0} FROM CAST({1} AS INTEGER))",
        ("SUBSTRING", 3) => "SUBSTRING({0} FROM CAST({1} AS INTEGER) FOR CAST({2} AS INTEGER))",
        ("CURDATE", 0) => "CURRENT_DATE",
        ("CURTIME", 0) => "LOCALTIME",
        ("NOW", 0) => "LOCALTIMESTAMP",
        ("YEAR" or "MONTH", 1) => $"CAST(EXTRACT({name} FROM CAST({{0}} AS DATE)) AS INTEGER)",
        ("DAYOFMONTH", 1) => "CAST(EXTRACT(DAY FROM CAST({0} AS DATE)) AS INTEGER)",
        ("QUARTER", 1) => "CAST(CEIL(EXTRACT(MONTH FROM CAST({0} AS DATE)) / 3.0) AS INTEGER)",
        ("HOUR" or "MINUTE" or "SECOND", 1) => $"CAST(FLOOR(EXTRACT({name} FROM CAST({{0}} AS TIME))) AS INTEGER)",
        ("IFNULL", 2) => "COALESCE({0}, {1})",
        ("USER", 0) => "CURRENT_USER",
        ("DATABASE", 0) => "CURRENT_CATALOG",
        _ => null,
    };

    /// <summary>The template that converts <c>{0}</c>. A conversion to an integer drops the fraction.</summary>
    public virtual string? Convert(DbType type) => type switch
    {
        DbType.Int16 => "CAST({0} AS SMALLINT)",
        DbType.Int32 => "CAST({0} AS INTEGER)",
        DbType.Int64 => "CAST({0} AS BIGINT)",
        DbType.Double => "CAST({0} AS DOUBLE PRECISION)",
        DbType.Decimal => "CAST({0} AS NUMERIC)",
        DbType.Boolean => "CAST({0} AS BOOLEAN)",
        DbType.String => "CAST({0} AS VARCHAR)",
        DbType.Date => "CAST({0} AS DATE)",
        DbType.Time => "CAST({0} AS TIME)",
        DbType.DateTime => "CAST({0} AS TIMESTAMP)",
        _ => null,
    };

    /// <summary>The template that adds <c>{0}</c> units to the timestamp <c>{1}</c>. A day that the new month lacks becomes its last.</summary>
    /// <param name="size">The length of one unit.</param>
    /// <param name="inMonths">Whether that length is in months rather than seconds.</param>
    public virtual string? TimestampAdd(int size, bool inMonths) =>
        Invariant($"(({{0}}) * INTERVAL '{size}' {(inMonths ? "MONTH" : "SECOND")} + CAST({{1}} AS TIMESTAMP))");

    /// <summary>The template that counts the whole units from the timestamp <c>{0}</c> to <c>{1}</c>.</summary>
    /// <inheritdoc cref="TimestampAdd" path="/param"/>
    public virtual string? TimestampDiff(int size, bool inMonths) => null;

    /// <summary>A scalar subquery that works out a select list of named values once, and then an expression over those names.</summary>
    public virtual string WithValues(string selectList, string expression) => $"(SELECT {expression} FROM (SELECT {selectList}) fn)";
}
