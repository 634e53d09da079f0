using System.Text.RegularExpressions;
using LobDriver.Providers;

namespace LobDriver.Planning;

/// <summary>The parts of a SELECT in which each result row comes from at most one row of each FROM item.</summary>
internal sealed partial class SelectShape
{
    private SelectShape(SqlTokens tokens, int listStart, int from, int tail, List<FromItem> sources)
    {
        Tokens = tokens;
        ListStart = listStart;
        From = from;
        Tail = tail;
        Sources = sources;
    }

    public SqlTokens Tokens { get; }

    public int ListStart { get; }

    /// <summary>The index of the FROM keyword.</summary>
    public int From { get; }

    /// <summary>The index of the first token after the FROM clause.</summary>
    public int Tail { get; }

    public List<FromItem> Sources { get; }

    private HashSet<string> LaterNames => field ??= BareNames(Enumerable.Range(From, Tokens.Count - From));

    private HashSet<string> SortNames => field ??= BareNames(SortKeys());

    /// <summary>The numbers that begin an ORDER BY key, with null for one that is no plain integer.</summary>
    private HashSet<int?> SortNumbers => field ??=
        [.. SortKeys().Where(i => Tokens.Is(i, SqlTokenKind.Number)).Select(i => int.TryParse(Tokens.Span(i), out int number) ? number : default(int?))];

    /// <summary>Gives the shape, or null and the reason why rows cannot be traced to tables.</summary>
    public static SelectShape? Parse(SqlStatement statement, ProviderSession provider, out string reason)
    {
        SqlTokens tokens = statement.Tokens;
        int select = tokens.Find(0, "select");
        int listStart = tokens.Is(select + 1, "all") ? select + 2 : select + 1;
        int from = tokens.Find(listStart, "from");
        int tail = FindTail(tokens, from);
        reason = WhyNotRowByRow(statement, select, listStart, from, tail, provider);
        if (reason.Length > 0)
            return null;
        reason = "its FROM clause is not a plain list of joins";
        return FromItem.ParseAll(tokens, from + 1, tail, CommonTableNames(tokens, select)) is { } sources ? new SelectShape(tokens, listStart, from, tail, sources) : null;
    }

    /// <summary>Whether later clauses use a result column by its label, so that it must keep its value.</summary>
    public bool UsesLabel(string label, bool isAlias) => (isAlias ? LaterNames : SortNames).Contains(Tokens.Syntax.KeyOf(label));

    /// <summary>Whether ORDER BY may use a result column by its 1-based number, where null stands for any number.</summary>
    public bool SortsByNumber(int? number) => number is null ? SortNumbers.Count > 0 : SortNumbers.Contains(number) || SortNumbers.Contains(null);

    [GeneratedRegex(@"lob\$[a-z][0-9]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HiddenName();

    /// <summary>Gives an empty text if nothing before the FROM items keeps rows from being traced.</summary>
    private static string WhyNotRowByRow(SqlStatement statement, int select, int listStart, int from, int tail, ProviderSession provider)
    {
        SqlTokens tokens = statement.Tokens;
        if (statement.Effect != SqlEffect.Reads || !tokens.Is(0, "select", "with") || select == tokens.Count)
            return "the statement is not a plain SELECT";
        if (tokens.Find(select, "union", "intersect", "except", "minus") < tokens.Count)
            return "the query combines several SELECTs";
        if (tokens.Is(listStart, "distinct", "unique"))
            return "the query has DISTINCT";
        if (from >= tail - 1 || from == listStart)
            return "the query reads no table";
        if (tokens.Find(from, "group", "having") < tokens.Count || CallsAggregate(tokens, listStart, from, provider))
            return "the query aggregates rows";
        if (Enumerable.Range(0, tokens.Count).Any(i => tokens.IsName(i) && HiddenName().IsMatch(tokens.Span(i))))
            return "the query uses a name like lob$v1, which the driver keeps for itself";
        return "";
    }

    // In SQLite these words also serve as names, so each counts only where its clause can follow.
    private static int FindTail(SqlTokens tokens, int from)
    {
        int at = from;
        do
        {
            at = tokens.Find(at + 1, "where", "window", "order", "limit", "offset", "fetch", "for");
        }
        while ((tokens.Is(at, "window") && !tokens.Is(at + 2, "as")) || (tokens.Is(at, "offset", "for") && tokens.Syntax.IsLenient));
        return at;
    }

    private static bool CallsAggregate(SqlTokens tokens, int start, int end, ProviderSession provider)
    {
        for (int i = start; i < end; i++)
        {
            if (tokens.Is(i, '(') && tokens.Is(i + 1, "select", "with"))
                i = tokens.SkipGroup(i) - 1;
            if (!tokens.IsName(i) || !tokens.Is(i + 1, '('))
                continue;
            int close = tokens.SkipGroup(i + 1);
            int after = tokens.Is(close, "filter") && tokens.Is(close + 1, '(') ? tokens.SkipGroup(close + 1) : close;
            if (!tokens.Is(after, "over") && provider.IsAggregate(tokens.Name(i), tokens.SplitAtCommas(i + 2, close - 1).Count))
                return true;
        }

        return false;
    }

    // Every outermost name before the SELECT is taken for one, which can only make a table unprovable.
    private static List<string> CommonTableNames(SqlTokens tokens, int select) =>
        [.. Enumerable.Range(0, select).Where(i => tokens[i].Depth == 0 && (tokens.IsName(i) || tokens.Is(i, SqlTokenKind.String))).Select(tokens.Name)];

    private HashSet<string> BareNames(IEnumerable<int> among) =>
        [.. among.Where(i => Tokens.IsName(i) && !Tokens.Is(i - 1, '.') && !Tokens.Is(i + 1, '.')).Select(i => Tokens.Syntax.KeyOf(Tokens.Name(i)))];

    /// <summary>The first token of each ORDER BY key that is no bracket or sign.</summary>
    private IEnumerable<int> SortKeys()
    {
        foreach ((int start, int end) in Tokens.SplitAtCommas(Tokens.Find(Tail, "order") + 2, Tokens.Count))
        {
            int first = start;
            while (first < end && Tokens.Is(first, SqlTokenKind.Symbol))
                first++;
            yield return first;
        }
    }
}
