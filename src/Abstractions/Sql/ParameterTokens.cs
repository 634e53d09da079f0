namespace LobDriver.Providers;

/// <summary>Where a statement's 0-based parameters are among its tokens, and what stands around them. It is immutable.</summary>
internal sealed class ParameterTokens
{
    private readonly SqlTokens _tokens;
    private readonly List<int> _places = [];

    public ParameterTokens(SqlTokens tokens)
    {
        _tokens = tokens;
        for (int i = 0; i < tokens.Count; i++)
        {
            if (tokens.Is(i, SqlTokenKind.Parameter))
                _places.Add(i);
        }
    }

    public int Count => _places.Count;

    public int TokenOf(int parameter) => _places[parameter];

    /// <summary>Gives the parameter that is the whole of a range of tokens, if one is.</summary>
    public int? AloneIn(int start, int end) => end == start + 1 && _tokens.Is(start, SqlTokenKind.Parameter) ? _places.BinarySearch(start) : null;

    /// <summary>Gives the opening brackets around a parameter, the innermost first.</summary>
    public IEnumerable<int> BracketsAround(int parameter)
    {
        int depth = _tokens[_places[parameter]].Depth;
        for (int i = _places[parameter] - 1; depth > 0; i--)
        {
            if (_tokens[i].Depth >= depth)
                continue;
            depth--;
            yield return i;
        }
    }

    /// <summary>Whether a bracket may hold a function's arguments: it follows a name that is none of the harmless words.</summary>
    public bool OpensCall(int bracket, params ReadOnlySpan<string> harmless) => _tokens.IsName(bracket - 1) && !_tokens.Is(bracket - 1, harmless);
}
