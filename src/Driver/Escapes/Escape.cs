using LobDriver.Providers;

namespace LobDriver.Escapes;

/// <summary>A pair of braces, known by the indexes of their tokens.</summary>
internal sealed class Escape(SqlTokens tokens, int open)
{
    public const int MaxNesting = 32;

    private const int MaxNameLength = 40;

    public int Open => open;

    public int Close { get; private set; }

    /// <summary>The index of the token after the keyword.</summary>
    public int Body => open + 2;

    /// <summary>The keyword in lower case; empty if there is none.</summary>
    public string Keyword => tokens.Is(open + 1, SqlTokenKind.Parameter) && tokens.Is(open + 2, '=') && tokens.Is(open + 3, "call") ? "call" : WordAt(open + 1).ToLowerInvariant();

    /// <summary>Pairs the braces of a script, and gives the escapes by their first token.</summary>
    public static Dictionary<int, Escape> FindAll(SqlTokens tokens)
    {
        Dictionary<int, Escape> all = [];
        Stack<Escape> unclosed = [];
        for (int i = 0; i < tokens.Count && !(unclosed.Count > 0 && tokens.Is(i, ';')); i++)
        {
            if (tokens.Is(i, '{'))
            {
                all[i] = new Escape(tokens, i);
                unclosed.Push(all[i]);
                if (unclosed.Count > MaxNesting)
                    throw all[i].Error(FormattableString.Invariant($"is nested too deeply. The limit is {MaxNesting} levels"));
                if (unclosed.Count > 1 && all[i].Keyword == "call")
                    throw all[i].Error("is inside another escape. Make it a statement of its own");
            }
            else if (tokens.Is(i, '}'))
            {
                (unclosed.TryPop(out Escape? escape) ? escape : throw Refusal("The closing brace", tokens[i], "ends no escape")).CloseAt(i);
            }
        }

        return unclosed.TryPeek(out Escape? last) ? throw last.Error("has no closing brace") : all;
    }

    /// <summary>Gives the token's text if it is a word, and else nothing. Messages name words only, since a literal may be a secret.</summary>
    public string WordAt(int index) => tokens.Is(index, SqlTokenKind.Word) ? tokens.Span(index)[..Math.Min(tokens.Span(index).Length, MaxNameLength)].ToString() : "";

    /// <summary>Finds a token that is in no deeper brackets than the first, or gives <see cref="Close"/>.</summary>
    public int FindOutermost(int start, Predicate<int> matches)
    {
        int at = start;
        while (at < Close && !(tokens[at].Depth == tokens[start].Depth && matches(at)))
            at++;
        return at;
    }

    public ArgumentException Error(string problem) => Refusal($"The escape {{{(Keyword == "fn" ? $"fn {WordAt(Body)}".TrimEnd() : Keyword)}}}", tokens[open], problem);

    private static ArgumentException Refusal(string subject, SqlToken token, string problem) =>
        new(FormattableString.Invariant($"{subject} at character {token.Start + 1} of the SQL {problem}."));

    private void CloseAt(int close)
    {
        Close = close;
        int brackets = 0;
        for (int i = open; i < close && brackets >= 0; i++)
        {
            if (tokens.Is(i, '(') || tokens.Is(i, '['))
                brackets++;
            else if (tokens.Is(i, ')') || tokens.Is(i, ']'))
                brackets--;
        }

        if (brackets != 0)
            throw Error("has a bracket without its partner");
    }
}
