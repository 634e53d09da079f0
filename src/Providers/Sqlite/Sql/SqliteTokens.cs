using System.Text;
using System.Text.RegularExpressions;
using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>SQL as SQLite gets it, with whole operators. Brackets and CASE … END are groups. An index past either end matches nothing.</summary>
internal sealed partial class SqliteTokens
{
    public const int None = -1;

    private readonly List<(int Start, int End, int Parent)> _tokens = [];
    private readonly Dictionary<int, int> _closers = [];

    public SqliteTokens(string sql)
    {
        Sql = sql;
        int parent = None;
        foreach (ValueMatch match in Token().EnumerateMatches(sql))
        {
            if (sql.AsSpan(match.Index, match.Length) is ['-', '-', ..] or ['/', '*', ..])
                continue;
            int index = _tokens.Count;
            _tokens.Add((match.Index, match.Index + match.Length, parent));
            if (Is(index, "(", "case"))
            {
                parent = index;
            }
            else if ((Is(index, ")") && Is(parent, "(")) || (Is(index, "end") && Is(parent, "case")))
            {
                _closers[parent] = index;
                parent = Parent(parent);
            }
        }
    }

    public string Sql { get; }

    public int Count => _tokens.Count;

    public int StartOf(int index) => _tokens[index].Start;

    public int EndOf(int index) => _tokens[index].End;

    /// <summary>Gives the token that opens the group which a token is in, or closes.</summary>
    public int Parent(int index) => _tokens[index].Parent;

    public int Closer(int opener) => _closers.GetValueOrDefault(opener, Count - 1);

    public bool Is(int index, params ReadOnlySpan<string> texts)
    {
        foreach (string text in texts)
        {
            if (Ascii.EqualsIgnoreCase(Span(index), text))
                return true;
        }

        return false;
    }

    public bool IsParameter(int index) => Span(index) is ['?', ..];

    /// <summary>Gives a word or a quoted name without its quotes; null for any other token.</summary>
    public string? Name(int index) => Span(index) switch
    {
        ['[', .. var inner, ']'] => inner.ToString(),
        ['"', .. var inner, '"'] => inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal),
        ['`', .. var inner, '`'] => inner.ToString().Replace("``", "`", StringComparison.Ordinal),
        [char first, ..] word when char.IsAsciiLetter(first) || first == '_' || !char.IsAscii(first) => word.ToString(),
        _ => null,
    };

    public bool IsName(int index, string name) => Name(index) is { } found && SqliteSyntax.Rules.SameName(found, name);

    /// <summary>Gives the table whose name starts at a token, if a name does.</summary>
    public SqlName? TableAt(int index)
    {
        if (Name(index) is not { } first)
            return null;
        return Is(index + 1, ".") && Name(index + 2) is { } second ? new SqlName(first, second) : new SqlName(null, first);
    }

    /// <summary>Finds the nearest of the words before a token in the same group.</summary>
    public int FindBefore(int index, params ReadOnlySpan<string> words)
    {
        int parent = Parent(index);
        for (int i = index - 1; i > parent; i--)
        {
            if (Parent(i) == parent && Is(i, words))
                return i;
        }

        return None;
    }

    /// <summary>Finds the keyword of the clause that a token is in.</summary>
    public int ClauseOf(int index) => FindBefore(index, "select", "from", "where", "set", "values", "by", "having", "limit", "returning", "conflict");

    /// <summary>Cuts what is between a pair of brackets at its commas.</summary>
    public List<TokenRange> Elements(int opener)
    {
        List<TokenRange> elements = [];
        int first = opener + 1, closer = Closer(opener);
        for (int i = first; i <= closer; i++)
        {
            if (i == closer || (Parent(i) == opener && Is(i, ",")))
            {
                elements.Add(new TokenRange(first, i - 1));
                first = i + 1;
            }
        }

        return elements;
    }

    private ReadOnlySpan<char> Span(int index) => index < 0 || index >= _tokens.Count ? default : Sql.AsSpan(StartOf(index)..EndOf(index));

    [GeneratedRegex(
        """
        --[^\n]* | /\*.*?(\*/|$)                    # comments
        | ('[^']*')+ | ("[^"]*")+ | (`[^`]*`)+ | \[[^\]]*\]
        | [0-9][\w.]* | [?\w$\u0080-\uFFFF]+        # numbers, parameters and words
        | ->> | -> | << | >> | <= | >= | <> | != | == | \|\| | \S
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex Token();
}
