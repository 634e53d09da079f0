namespace LobDriver.Providers;

/// <summary>The tokens of one statement. An index past either end matches nothing, so parsers need no bounds checks.</summary>
internal sealed class SqlTokens(string sql, SqlToken[] tokens, SqlSyntax syntax)
{
    public string Sql => sql;

    public SqlSyntax Syntax => syntax;

    public int Count => tokens.Length;

    public SqlToken this[int index] => tokens[index];

    public bool Is(int index, SqlTokenKind kind) => index >= 0 && index < tokens.Length && tokens[index].Kind == kind;

    public bool Is(int index, char symbol) => Is(index, SqlTokenKind.Symbol) && sql[tokens[index].Start] == symbol;

    /// <summary>Whether the token is one of the keywords. After a dot a word is a name, however it is spelled.</summary>
    public bool Is(int index, params ReadOnlySpan<string> keywords)
    {
        if (!Is(index, SqlTokenKind.Word) || Is(index - 1, '.'))
            return false;
        foreach (string keyword in keywords)
        {
            if (System.Text.Ascii.EqualsIgnoreCase(Span(index), keyword))
                return true;
        }

        return false;
    }

    public bool IsName(int index) => Is(index, SqlTokenKind.Word) || Is(index, SqlTokenKind.QuotedName);

    /// <summary>Gives a name, or a string used as one, as the catalog would spell it.</summary>
    public string Name(int index)
    {
        ReadOnlySpan<char> text = Span(index);
        if (Is(index, SqlTokenKind.Word))
            return syntax.Fold(text.ToString());
        bool isClosed = text.Length > 1 && text[^1] == (text[0] == '[' ? ']' : text[0]);
        string inner = (isClosed ? text[1..^1] : text[1..]).ToString();
        return text[0] == '[' ? inner : inner.Replace(new string(text[0], 2), text[..1].ToString(), StringComparison.Ordinal);
    }

    /// <summary>Whether a token in the range could be the name.</summary>
    public bool Mentions(int start, int end, string name) => CountMentions(start, end, name) > 0;

    public int CountMentions(int start, int end, string name)
    {
        int count = 0;
        for (int i = start; i < end; i++)
        {
            if (IsName(i) && syntax.SameName(Name(i), name))
                count++;
        }

        return count;
    }

    public ReadOnlySpan<char> Span(int index) => sql.AsSpan(tokens[index].Start..tokens[index].End);

    /// <summary>The source text of the tokens from start up to, not including, end.</summary>
    public string Text(int start, int end) => sql[tokens[start].Start..tokens[end - 1].End];

    /// <summary>Gives the index after the bracket that closes the one at the index.</summary>
    public int SkipGroup(int open)
    {
        int index = open + 1;
        while (index < tokens.Length && tokens[index].Depth > tokens[open].Depth)
            index++;
        return Math.Min(index + 1, tokens.Length);
    }

    /// <summary>Finds a keyword outside all brackets, or gives <see cref="Count"/>.</summary>
    public int Find(int start, params ReadOnlySpan<string> keywords)
    {
        for (int i = start; i < tokens.Length; i++)
        {
            if (tokens[i].Depth == 0 && Is(i, keywords) && !IsOtherUseOfKeyword(i))
                return i;
        }

        return tokens.Length;
    }

    /// <summary>Cuts a range at its outermost commas.</summary>
    public List<(int Start, int End)> SplitAtCommas(int start, int end)
    {
        List<(int, int)> parts = [];
        for (int i = start, first = start; start < end && i <= end; i++)
        {
            if (i == end || (Is(i, ',') && tokens[i].Depth == tokens[start].Depth))
            {
                parts.Add((first, i));
                first = i + 1;
            }
        }

        return parts;
    }

    /// <summary>Reads names joined by dots, moving the index past them.</summary>
    public List<string> ReadDottedName(ref int index)
    {
        List<string> parts = [];
        while (IsName(index))
        {
            parts.Add(Name(index));
            index++;
            if (!Is(index, '.') || !IsName(index + 1))
                break;
            index++;
        }

        return parts;
    }

    public SqlName? ReadTableName(ref int index) => ReadDottedName(ref index) switch
    {
        [string name] => new SqlName(null, name),
        [string schema, string name] => new SqlName(schema, name),
        _ => null,
    };

    private bool IsOtherUseOfKeyword(int index)
    {
        bool isDistinctFrom = Is(index, "from") && Is(index - 1, "distinct") && Is(index - 2, "is", "not");
        bool isAlias = Is(index - 1, "as") && !Is(index, "select", "values");
        return isDistinctFrom || isAlias;
    }
}
