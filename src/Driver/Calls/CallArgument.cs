using LobDriver.Providers;

namespace LobDriver.Calls;

/// <summary>One argument in the text of a call.</summary>
/// <param name="Name">The parameter that it names, if it is written <c>name => value</c>.</param>
/// <param name="Prefix">The SQL before its value.</param>
/// <param name="Value">The SQL of its value.</param>
/// <param name="First">The 0-based parameter of its first placeholder.</param>
/// <param name="Count">How many placeholders it has.</param>
/// <param name="IsPlaceholder">Whether the value is a placeholder by itself or with a cast, and so can take an output.</param>
internal sealed record CallArgument(string? Name, string Prefix, string Value, int First, int Count, bool IsPlaceholder)
{
    public IEnumerable<int> Parameters => Enumerable.Range(First, Count);

    public static CallArgument Parse(SqlTokens tokens, int start, int end, int first)
    {
        bool hasArrow = tokens.Is(start + 1, '=') && tokens.Is(start + 2, '>');
        bool hasColonEquals = tokens.Is(start + 1, ':') && tokens.Is(start + 2, '=');
        bool isNamed = tokens.IsName(start) && (hasArrow || hasColonEquals);
        int value = isNamed ? start + 3 : start;
        int count = Enumerable.Range(value, end - value).Count(i => tokens.Is(i, SqlTokenKind.Parameter));
        return new CallArgument(
            isNamed ? tokens.Name(start) : null,
            isNamed ? tokens.Text(start, value) + " " : "",
            value < end ? tokens.Text(value, end) : "",
            first,
            count,
            count == 1 && tokens.Is(value, SqlTokenKind.Parameter) && (end == value + 1 || tokens.Is(value + 1, ':')));
    }
}
