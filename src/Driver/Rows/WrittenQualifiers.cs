using LobDriver.Planning;
using LobDriver.Providers;

namespace LobDriver.Rows;

/// <summary>Finds the tables of result columns from a query's text alone, for queries whose rows are not traced.</summary>
internal static class WrittenQualifiers
{
    /// <summary>Gives each column's table and alias, and its own name unless it comes from a star.</summary>
    public static IEnumerable<(int Ordinal, string Qualifier, string? Name)> Of(SqlTokens tokens, int columnCount)
    {
        int start = tokens.Find(0, "select") + 1;
        start += tokens.Is(start, "all", "distinct") ? 1 : 0;
        start = tokens.Is(start, "on") && tokens.Is(start + 1, '(') ? tokens.SkipGroup(start + 1) : start;
        int from = tokens.Find(start, "from");
        int end = tokens.Find(start, "where", "group", "having", "window", "order", "limit", "offset", "fetch", "for", "union", "intersect", "except", "minus");
        if (!tokens.Is(0, "select", "with") || from >= end - 1 || FromItem.ParseAll(tokens, from + 1, end, []) is not { } sources)
            yield break;
        List<(int Start, int End)> items = tokens.SplitAtCommas(start, from);

        // The width of one star follows from the number of columns; that of several does not.
        int stars = items.Count(item => tokens.Is(item.End - 1, '*'));
        if (stars > 1 || (stars == 0 && items.Count != columnCount))
            yield break;
        int ordinal = 0;
        foreach ((int first, int last) in items)
        {
            int at = first;
            List<string> parts = tokens.ReadDottedName(ref at);
            bool isStar = tokens.Is(last - 1, '*');
            bool isColumn = parts.Count > 0 && (at == last || (at == last - (tokens.Is(at, "as") ? 2 : 1) && tokens.IsName(last - 1)));
            string? written = parts.ElementAtOrDefault(^(isStar ? 1 : 2));
            List<FromItem> owners = sources.FindAll(source => written is null || (source.Exposed is { } exposed && tokens.Syntax.SameName(exposed, written)));
            string?[] qualifiers = (isStar || isColumn) && owners is [FromItem owner] ? [owner.Exposed, owner.TableName?.Name] : [];
            for (int width = isStar ? columnCount - items.Count + 1 : 1; width > 0 && ordinal < columnCount; width--, ordinal++)
            {
                foreach (string qualifier in qualifiers.OfType<string>())
                    yield return (ordinal, qualifier, isStar ? null : parts[^1]);
            }
        }
    }
}
