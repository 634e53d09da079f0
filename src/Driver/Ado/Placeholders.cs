using System.Data.Common;
using System.Globalization;
using System.Text;
using LobDriver.Providers;

namespace LobDriver.Ado;

/// <summary>Turns the placeholders of one ADO.NET command, named or positional, into the driver's <c>?</c>.</summary>
internal sealed class Placeholders
{
    private readonly DbParameter[] _parameters;
    private readonly Predicate<DbParameter> _isLarge;
    private readonly bool _questionMarksAreOperators;
    private int _nextPosition;

    public Placeholders(DbParameterCollection parameters, IReadOnlyList<SqlStatement> statements, SqlSyntax syntax, Predicate<DbParameter> isLarge)
    {
        _parameters = [.. parameters.Cast<DbParameter>()];
        _isLarge = isLarge;
        _questionMarksAreOperators = syntax.DollarPlaceholders && !MayBePositional(statements);
    }

    /// <summary>Gives the text of the next statement, and adds the parameter of each of its placeholders.</summary>
    public string Translate(SqlStatement statement, List<DbParameter> used)
    {
        SqlTokens tokens = statement.Tokens;
        var text = new StringBuilder();
        Dictionary<DbParameter, int> numbers = [];
        int first = used.Count, copied = tokens[0].Start;
        for (int i = 0; i < tokens.Count; i++)
        {
            int start = tokens[i].Start;
            string? replacement = Read(tokens, ref i) is { } parameter ? Use(parameter) : EscapedOperator(tokens, i);
            if (replacement is null)
                continue;
            text.Append(tokens.Sql.AsSpan(copied..start)).Append(replacement);
            copied = tokens[i].End;
        }

        return text.Append(tokens.Sql.AsSpan(copied..tokens[tokens.Count - 1].End)).ToString();

        // The server infers one type for one number, and GROUP BY can tell two numbers apart.
        string Use(DbParameter parameter)
        {
            if (tokens.Syntax.DollarPlaceholders && !_isLarge(parameter) && !numbers.TryAdd(parameter, used.Count - first + 1))
                return FormattableString.Invariant($" ${numbers[parameter]}");
            used.Add(parameter);
            return "?";
        }
    }

    /// <summary>Doubles the question marks of a token that is no placeholder; null for a token without any.</summary>
    private static string? EscapedOperator(SqlTokens tokens, int at) =>
        tokens[at].Kind is SqlTokenKind.Parameter or SqlTokenKind.EscapedQuestionMark ? new string('?', 2 * tokens.Span(at).Length) : null;

    private static bool IsUnnamed(DbParameter parameter) => string.IsNullOrEmpty(parameter.ParameterName);

    private static bool HasDollar(SqlStatement statement) => Enumerable.Range(0, statement.Tokens.Count).Any(i => statement.Tokens.Is(i, '$'));

    private static bool IsNameMark(SqlTokens tokens, int at)
    {
        char mark = tokens.Span(at)[0];
        bool startsNames = mark == ':' || (mark is '@' or '$' && !tokens.Syntax.ColonPlaceholders);

        // As in the cast x::text, or the variable @@name.
        bool isDoubled = tokens.Is(at - 1, mark) && tokens[at - 1].End == tokens[at].Start;
        return tokens.Is(at, mark) && startsNames && !isDoubled;
    }

    private static int? NumberOf(string placeholder, SqlSyntax syntax)
    {
        bool takesNumber = placeholder[0] is '$' or '?' || syntax.ColonPlaceholders;
        return takesNumber && int.TryParse(placeholder.AsSpan(1), CultureInfo.InvariantCulture, out int number) ? number : null;
    }

    private static InvalidOperationException Missing(string placeholder) => new($"The command has no parameter for the placeholder {placeholder}. Add one.");

    /// <summary>Gives the parameter of a placeholder that starts at a token, and moves to its last token.</summary>
    private DbParameter? Read(SqlTokens tokens, ref int at)
    {
        bool isQuestionMark = tokens.Is(at, SqlTokenKind.Parameter) && !_questionMarksAreOperators;
        bool nextIsName = tokens.Is(at + 1, SqlTokenKind.Number) || (tokens.Is(at + 1, SqlTokenKind.Word) && !isQuestionMark);
        bool hasName = nextIsName && tokens[at + 1].Start == tokens[at].End;
        if (!hasName)
            return isQuestionMark ? NextByPosition() : null;
        if (!isQuestionMark && !IsNameMark(tokens, at))
            return null;

        string placeholder = tokens.Text(at, at + 2);
        int? number = NumberOf(placeholder, tokens.Syntax);
        DbParameter? found = Named(placeholder, tokens.Syntax) ?? Numbered(number);
        if (found is not null)
        {
            at++;
            return found;
        }

        // Where the database has its own placeholders, these marks are operators too.
        bool mayBeOperator = number is null && tokens.Syntax.DollarPlaceholders;
        return mayBeOperator ? null : throw Missing(placeholder);
    }

    private DbParameter NextByPosition()
    {
        _nextPosition++;
        return _parameters.ElementAtOrDefault(_nextPosition - 1) ?? throw Missing(FormattableString.Invariant($"? number {_nextPosition}"));
    }

    private DbParameter? Numbered(int? number) => number is { } place && _parameters.ElementAtOrDefault(place - 1) is { } found && IsUnnamed(found) ? found : null;

    private bool MayBePositional(IReadOnlyList<SqlStatement> statements) =>
        _parameters.Length > 0 && Array.TrueForAll(_parameters, IsUnnamed) && !statements.Any(HasDollar);

    private DbParameter? Named(string placeholder, SqlSyntax syntax)
    {
        string bare = placeholder[1..];
        return Array.Find(_parameters, parameter => parameter.ParameterName == placeholder)
            ?? Array.Find(_parameters, parameter => parameter.ParameterName == bare)
            ?? (syntax.DollarPlaceholders || syntax.ColonPlaceholders ? Array.Find(_parameters, parameter => bare.Equals(parameter.ParameterName?.TrimStart('@', ':'), StringComparison.OrdinalIgnoreCase)) : null);
    }
}
