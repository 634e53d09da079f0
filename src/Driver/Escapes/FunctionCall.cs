using System.Data;
using LobDriver.Providers;

namespace LobDriver.Escapes;

/// <summary>Reads a <c>{fn}</c> escape, and finds its template and the token ranges of its arguments.</summary>
internal sealed class FunctionCall(SqlTokens tokens, Escape escape, SqlEscapes spellings)
{
    private readonly int _first = escape.Body + 2;
    private readonly int _end = escape.Close - 1;

    public (string Template, List<(int Start, int End)> Arguments) Resolve()
    {
        bool isBare = escape.Close == escape.Body + 1;
        if (!tokens.Is(escape.Body, SqlTokenKind.Word) || !(isBare || (tokens.Is(escape.Body + 1, '(') && tokens.SkipGroup(escape.Body + 1) == escape.Close)))
            throw escape.Error("needs the form {fn name(arguments)}");
        List<(int Start, int End)> arguments = tokens.SplitAtCommas(_first, _end);
        if (arguments.Exists(argument => argument.Start == argument.End))
            throw escape.Error("has an empty argument");

        (string? template, arguments) = (WordAt(escape.Body), arguments.Count) switch
        {
            ("CONVERT", 2) => (spellings.Convert(TypeNamed(Keyword(arguments[1], "SQL_"))), arguments[..1]),
            ("TIMESTAMPADD", 3) => (WithUnit(arguments[0], spellings.TimestampAdd), arguments[1..]),
            ("TIMESTAMPDIFF", 3) => (WithUnit(arguments[0], spellings.TimestampDiff), arguments[1..]),
            ("EXTRACT", 1) => Extract(),
            ("POSITION", 1) => (spellings.Scalar("LOCATE", 2), SplitAt("in", "POSITION(part IN text)")),
            (string name, int count) => (spellings.Scalar(Canonical(name), count), arguments),
        };
        return (template ?? throw escape.Error(FormattableString.Invariant($"is no function of {tokens.SplitAtCommas(_first, _end).Count} argument(s) that this database has")), arguments);
    }

    private static string Canonical(string name) => name switch
    {
        "CHARACTER_LENGTH" => "CHAR_LENGTH",
        "CURRENT_DATE" => "CURDATE",
        "CURRENT_TIME" => "CURTIME",
        "CURRENT_TIMESTAMP" => "NOW",
        _ => name,
    };

    private string WordAt(int index) => escape.WordAt(index).ToUpperInvariant();

    private string Keyword((int Start, int End) argument, string optionalPrefix)
    {
        string word = argument.End == argument.Start + 1 ? WordAt(argument.Start) : "";
        return word.StartsWith(optionalPrefix, StringComparison.Ordinal) ? word[optionalPrefix.Length..] : word;
    }

    private List<(int Start, int End)> SplitAt(string keyword, string form) =>
        escape.FindOutermost(_first, i => tokens.Is(i, keyword)) is var at && at > _first && at < _end - 1
            ? [(_first, at), (at + 1, _end)]
            : throw escape.Error($"needs the form {form}");

    private (string?, List<(int Start, int End)>) Extract()
    {
        List<(int Start, int End)> parts = SplitAt("from", "EXTRACT(field FROM value)");
        string function = Keyword(parts[0], "") switch
        {
            "DAY" => "DAYOFMONTH",
            ("YEAR" or "MONTH" or "HOUR" or "MINUTE" or "SECOND") and var field => field,
            _ => throw escape.Error("needs the field YEAR, MONTH, DAY, HOUR, MINUTE or SECOND"),
        };
        return (spellings.Scalar(function, 1), parts[1..]);
    }

    private string? WithUnit((int Start, int End) unit, Func<int, bool, string?> template) => Keyword(unit, "SQL_TSI_") switch
    {
        "SECOND" => template(1, false),
        "MINUTE" => template(60, false),
        "HOUR" => template(60 * 60, false),
        "DAY" => template(24 * 60 * 60, false),
        "WEEK" => template(7 * 24 * 60 * 60, false),
        "MONTH" => template(1, true),
        "QUARTER" => template(3, true),
        "YEAR" => template(12, true),
        _ => throw escape.Error("needs the unit SQL_TSI_SECOND, MINUTE, HOUR, DAY, WEEK, MONTH, QUARTER or YEAR"),
    };

    private DbType TypeNamed(string name) => name switch
    {
        "TINYINT" or "SMALLINT" => DbType.Int16,
        "INTEGER" => DbType.Int32,
        "BIGINT" => DbType.Int64,
        "REAL" or "FLOAT" or "DOUBLE" => DbType.Double,
        "DECIMAL" or "NUMERIC" => DbType.Decimal,
        "BIT" or "BOOLEAN" => DbType.Boolean,
        "CHAR" or "VARCHAR" or "LONGVARCHAR" or "CLOB" or "NCHAR" or "NVARCHAR" or "LONGNVARCHAR" or "NCLOB" => DbType.String,
        "DATE" => DbType.Date,
        "TIME" => DbType.Time,
        "TIMESTAMP" => DbType.DateTime,
        _ => throw escape.Error($"cannot convert to '{name}'. Name a JDBC type of number, text, boolean, date or time"),
    };
}
