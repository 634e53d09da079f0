using System.Globalization;
using System.Text;
using LobDriver.Providers;

namespace LobDriver.Escapes;

/// <summary>Replaces the JDBC escapes in a script by a database's own SQL. A call escape keeps its braces.</summary>
internal sealed class EscapeTranslator
{
    private static readonly string[] DateFormats = ["yyyy-M-d"];
    private static readonly string[] TimeFormats = ["H:mm:ss.FFFFFFF", "H:mm:ss.fffffff00", "H:mm:ss.fffffff0"];
    private static readonly string[] TimestampFormats = Array.ConvertAll(TimeFormats, time => $"{DateFormats[0]} {time}");

    private readonly SqlTokens _tokens;
    private readonly SqlEscapes _spellings;
    private readonly Dictionary<int, Escape> _escapes;

    private EscapeTranslator(SqlTokens tokens, SqlEscapes spellings)
    {
        _tokens = tokens;
        _spellings = spellings;
        _escapes = Escape.FindAll(tokens);
    }

    public static string Translate(string sql, SqlSyntax syntax, SqlEscapes spellings)
    {
        if (!sql.AsSpan().ContainsAny('{', '}'))
            return sql;
        List<SqlToken> tokens = [];
        for (var lexer = new SqlLexer(sql, syntax); lexer.TryRead(out SqlToken token);)
            tokens.Add(token);
        var translator = new EscapeTranslator(new SqlTokens(sql, [.. tokens], syntax), spellings);
        return translator._escapes.Count == 0 ? sql : translator.Render(0, tokens.Count);
    }

    private string Render(int start, int end)
    {
        var text = new StringBuilder();
        int copied = _tokens[start].Start;
        for (int i = start; i < end; i++)
        {
            if (!_tokens.Is(i, '{'))
                continue;

            // The spaces keep the replacement from running into its neighbours.
            Escape escape = _escapes[i];
            text.Append(_tokens.Sql.AsSpan(copied.._tokens[i].Start)).Append(' ').Append(Spell(escape)).Append(' ');
            i = escape.Close;
            copied = _tokens[i].End;
        }

        return text.Append(_tokens.Sql.AsSpan(copied.._tokens[end - 1].End)).ToString();
    }

    private string Spell(Escape escape) => escape.Keyword switch
    {
        "d" => _spellings.Literal(DateOnly.FromDateTime(ReadMoment(escape, DateFormats, "yyyy-mm-dd"))),
        "t" => _spellings.Literal(TimeOnly.FromDateTime(ReadMoment(escape, TimeFormats, "hh:mm:ss[.fffffff]"))),
        "ts" => _spellings.Literal(ReadMoment(escape, TimestampFormats, "yyyy-mm-dd hh:mm:ss[.fffffff]")),
        "fn" => SpellFunction(escape),
        "escape" => SpellLikeEscape(escape),
        "oj" => SpellOuterJoin(escape),
        "limit" => SpellLimit(escape),
        "call" => $"{{{Render(escape.Open + 1, escape.Close)}}}",
        _ => throw escape.Error("is unknown. Use d, t, ts, fn, escape, oj, limit or call"),
    };

    private DateTime ReadMoment(Escape escape, string[] formats, string form) =>
        escape.Close == escape.Body + 1 && _tokens.Span(escape.Body) is ['\'', .. var text, '\'']
        && DateTime.TryParseExact(text, formats, CultureInfo.InvariantCulture, DateTimeStyles.NoCurrentDateDefault, out DateTime moment)
            ? moment
            : throw escape.Error($"needs one valid literal of the form '{form}'");

    private string SpellFunction(Escape escape)
    {
        (string template, List<(int Start, int End)> arguments) = new FunctionCall(_tokens, escape, _spellings).Resolve();
        return Fill(escape, template, arguments).AsExpression(_spellings);
    }

    private string SpellLikeEscape(Escape escape)
    {
        bool isOneCharacter = _tokens.Is(escape.Body, SqlTokenKind.String) && MayBeOneCharacter(escape.Body);
        return escape.Close == escape.Body + 1 && (isOneCharacter || _tokens.Is(escape.Body, SqlTokenKind.Parameter))
            ? $"ESCAPE {_tokens.Span(escape.Body)}"
            : throw escape.Error("needs one character in quotes, or a parameter");
    }

    // A string with escapes is left for the database to judge.
    private bool MayBeOneCharacter(int index)
    {
        ReadOnlySpan<char> literal = _tokens.Span(index);
        bool isPlain = literal[0] == '\'' && !(_tokens.Syntax.BackslashEscapes && literal.Contains('\\'));
        return !isPlain || _tokens.Name(index).EnumerateRunes().Count() == 1;
    }

    // Brackets hide the tables from the planner, so they are added only where the join would otherwise take in its neighbours.
    private string SpellOuterJoin(Escape escape)
    {
        bool Has(params string[] words) => Enumerable.Range(escape.Body, escape.Close - escape.Body).Any(i => _tokens.Is(i, words));
        if (!Has("join"))
            throw escape.Error("needs a join");
        string join = Render(escape.Body, escape.Close);
        return _tokens.Is(escape.Open - 1, "join") || (_tokens.Is(escape.Open - 1, ',') && Has("right", "full", "natural", "using")) ? $"({join})" : join;
    }

    private string SpellLimit(Escape escape)
    {
        int offset = escape.FindOutermost(escape.Body, i => _tokens.Is(i, "offset"));
        if (offset == escape.Body || offset == escape.Close - 1 || escape.FindOutermost(escape.Body, i => _tokens.Is(i, ',')) < escape.Close)
            throw escape.Error("needs the form {limit rows} or {limit rows offset skipped}");
        bool hasOffset = offset < escape.Close;
        return Fill(escape, _spellings.Limit(hasOffset), hasOffset ? [(escape.Body, offset), (offset + 1, escape.Close)] : [(escape.Body, offset)]).AsClause();
    }

    private FilledTemplate Fill(Escape escape, string template, List<(int Start, int End)> arguments) =>
        new(escape, template, arguments.ConvertAll(range => EscapeArgument.Of(_tokens, range.Start, range.End, Render(range.Start, range.End))), _tokens.Syntax);
}
