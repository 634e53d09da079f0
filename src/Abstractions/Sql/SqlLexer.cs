namespace LobDriver.Providers;

/// <summary>Cuts SQL into tokens in one pass. It accepts any text: reporting mistakes is left to the database.</summary>
internal struct SqlLexer(string sql, SqlSyntax syntax)
{
    private int _at;
    private int _depth;

    public bool TryRead(out SqlToken token)
    {
        SkipTrivia();
        token = default;
        if (_at >= sql.Length)
            return false;
        int start = _at;
        SqlTokenKind kind = Scan();
        if (kind == SqlTokenKind.Symbol && sql[start] is ')' or ']' && _depth > 0)
            _depth--;
        token = new SqlToken(kind, start, _at, _depth);
        if (kind == SqlTokenKind.Symbol && sql[start] is '(' or '[')
            _depth++;
        return true;
    }

    private static bool IsNameStart(char c) => char.IsAsciiLetter(c) || c == '_' || c >= 0x80;

    private readonly bool IsNamePart(char c) => IsNameStart(c) || char.IsAsciiDigit(c) || c == '$' || (c == '#' && syntax.ColonPlaceholders);

    private readonly char Peek(int ahead) => _at + ahead < sql.Length ? sql[_at + ahead] : '\0';

    private SqlTokenKind Scan()
    {
        char c = sql[_at];
        switch (c)
        {
            case '\'':
            case '"' when syntax.DoubleQuotedStrings:
                return syntax.BackslashEscapes ? BackslashString(c) : Quoted(c, SqlTokenKind.String);
            case '"':
            case '`' when syntax.BracketNames || syntax.BacktickNames:
                return Quoted(c, SqlTokenKind.QuotedName);
            case '[' when syntax.BracketNames:
                SkipPast("]");
                return SqlTokenKind.QuotedName;
            case 'e' or 'E' when syntax.EscapeStrings && Peek(1) == '\'':
                return EscapeString();
            case 'q' or 'Q' or 'n' or 'N' when syntax.ChosenQuotes && TryChosenQuote():
            case '$' when syntax.DollarQuotes && TryDollarQuote():
                return SqlTokenKind.String;
            case '?':
                bool doubled = Peek(1) == '?';
                _at += doubled ? 2 : 1;
                return doubled ? SqlTokenKind.EscapedQuestionMark : SqlTokenKind.Parameter;
        }

        bool number = char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(Peek(1)));
        _at++;
        if (!number && !IsNameStart(c))
            return SqlTokenKind.Symbol;
        while (IsNamePart(Peek(0)) || (number && Peek(0) == '.'))
            _at++;
        return number ? SqlTokenKind.Number : SqlTokenKind.Word;
    }

    private SqlTokenKind Quoted(char quote, SqlTokenKind kind)
    {
        do
        {
            int close = sql.IndexOf(quote, _at + 1);
            _at = close < 0 ? sql.Length : close + 1;
        }
        while (Peek(0) == quote);
        return kind;
    }

    private SqlTokenKind BackslashString(char quote)
    {
        _at++;
        while (_at < sql.Length)
        {
            bool isPair = sql[_at] == '\\' || (sql[_at] == quote && Peek(1) == quote);
            if (!isPair && sql[_at] == quote)
                break;
            _at += isPair ? 2 : 1;
        }

        _at = Math.Min(_at + 1, sql.Length);
        return SqlTokenKind.String;
    }

    private SqlTokenKind EscapeString()
    {
        for (_at += 2; _at < sql.Length; _at++)
        {
            if (sql[_at] == '\\' || (sql[_at] == '\'' && Peek(1) == '\''))
                _at++;
            else if (sql[_at] == '\'' && !TryContinueString())
                break;
        }

        _at = Math.Min(_at + 1, sql.Length);
        return SqlTokenKind.String;
    }

    // A string that resumes on a later line keeps its backslash escapes.
    private bool TryContinueString()
    {
        int next = _at + 1;
        while (next < sql.Length && char.IsWhiteSpace(sql[next]))
            next++;
        if (next == sql.Length || sql[next] != '\'' || !sql.AsSpan(_at, next - _at).ContainsAny('\n', '\r'))
            return false;
        _at = next;
        return true;
    }

    private bool TryChosenQuote()
    {
        int prefix = sql[_at] is 'n' or 'N' ? 1 : 0;
        if (Peek(prefix) is not ('q' or 'Q') || Peek(prefix + 1) != '\'' || Peek(prefix + 2) == '\0')
            return false;
        char opening = Peek(prefix + 2);
        _at += prefix + 3;
        SkipPast($"{opening switch { '[' => ']', '(' => ')', '{' => '}', '<' => '>', _ => opening }}'");
        return true;
    }

    private bool TryDollarQuote()
    {
        int length = 1;
        while (IsNameStart(Peek(length)) || (length > 1 && char.IsAsciiDigit(Peek(length))))
            length++;
        if (Peek(length) != '$')
            return false;
        string tag = sql.Substring(_at, length + 1);
        _at += tag.Length;
        SkipPast(tag);
        return true;
    }

    private void SkipPast(string end)
    {
        int found = sql.IndexOf(end, _at, StringComparison.Ordinal);
        _at = found < 0 ? sql.Length : found + end.Length;
    }

    private void SkipTrivia()
    {
        while (_at < sql.Length)
        {
            char c = sql[_at];
            if (c is ' ' or (>= '\t' and <= '\r') || (c == '\uFEFF' && _at == 0))
            {
                _at++;
            }
            else if (StartsLineComment(c))
            {
                while (_at < sql.Length && sql[_at] != '\n' && !(sql[_at] == '\r' && syntax.CarriageReturnEndsComment))
                    _at++;
            }
            else if (c == '/' && Peek(1) == '*')
            {
                SkipBlockComment();
            }
            else
            {
                return;
            }
        }
    }

    private readonly bool StartsLineComment(char c)
    {
        bool isDashes = c == '-' && Peek(1) == '-';
        if (!syntax.HashComments)
            return isDashes;

        // There 1--1 is a subtraction.
        return c == '#' || (isDashes && Peek(2) <= ' ');
    }

    private void SkipBlockComment()
    {
        int open = 1;
        for (_at += 2; _at < sql.Length && open > 0; _at++)
        {
            bool closes = sql[_at] == '*' && Peek(1) == '/';
            if (closes || (syntax.NestedComments && sql[_at] == '/' && Peek(1) == '*'))
            {
                open += closes ? -1 : 1;
                _at++;
            }
        }
    }
}
