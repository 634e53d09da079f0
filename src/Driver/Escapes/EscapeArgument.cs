using LobDriver.Providers;

namespace LobDriver.Escapes;

/// <summary>An argument of an escape.</summary>
/// <param name="Sql">Its translated text.</param>
/// <param name="HasParameter">Whether it holds a placeholder.</param>
/// <param name="HasCall">Whether it calls a function or a subquery, which may answer differently each time.</param>
/// <param name="SpansRows">Whether it has an aggregate or window function, which would mean something else in a subquery.</param>
internal sealed record EscapeArgument(string Sql, bool HasParameter, bool HasCall, bool SpansRows)
{
    private static readonly string[] Aggregates = ["count", "sum", "avg", "min", "max", "total", "every", "group_concat", "string_agg", "array_agg"];

    public static EscapeArgument Of(SqlTokens tokens, int start, int end, string sql)
    {
        bool spansRows = false;
        for (int i = start; i < end; i++)
        {
            if (tokens.Is(i, '(') && tokens.Is(i + 1, "select", "with"))
                i = tokens.SkipGroup(i) - 1;
            spansRows |= (tokens.Is(i, "over") && tokens.Is(i - 1, ')')) || (tokens.Is(i, Aggregates) && tokens.Is(i + 1, '('));
        }

        IEnumerable<int> all = Enumerable.Range(start, end - start);
        return new EscapeArgument(sql, all.Any(i => tokens.Is(i, SqlTokenKind.Parameter)), all.Any(i => tokens.Is(i, '(')), spansRows);
    }
}
