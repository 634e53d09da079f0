using LobDriver.Providers;

namespace LobDriver.Planning;

/// <summary>One item of a FROM clause, and how it joins those before it.</summary>
internal sealed class FromItem
{
    /// <summary>The name to look up, or null for a subquery, function or common table.</summary>
    public SqlName? TableName { get; private set; }

    /// <summary>The name by which columns are qualified.</summary>
    public string? Exposed { get; private set; }

    /// <summary>The SQL that qualifies a column of this item.</summary>
    public string? Qualifier { get; private set; }

    public bool HasAlias { get; private set; }

    public bool FollowsComma { get; private init; }

    public bool IsNatural { get; private init; }

    /// <summary>Whether the join keeps rows that have no partner on the left.</summary>
    public bool IsRightOrFull { get; private init; }

    public List<string> Using { get; } = [];

    /// <summary>The table, if its rows can be identified.</summary>
    public TableInfo? Table { get; set; }

    public bool Merges => IsNatural || Using.Count > 0;

    public static List<FromItem>? ParseAll(SqlTokens tokens, int start, int end, List<string> commonTables)
    {
        List<FromItem> items = [];
        var item = new FromItem { FollowsComma = true };
        for (int i = start; i <= end; i++)
        {
            if (i < end && !IsSeparator(tokens, i))
                continue;
            bool isJoin = i < end && tokens.Is(i, "join");
            int stop = i;
            while (isJoin && stop > start && IsJoinModifier(tokens, stop - 1))
                stop--;
            if (!item.TryRead(tokens, start, stop, commonTables))
                return null;
            items.Add(item);
            IEnumerable<int> modifiers = Enumerable.Range(stop, i - stop);
            item = new FromItem
            {
                FollowsComma = tokens.Is(i, ','),
                IsNatural = modifiers.Any(m => tokens.Is(m, "natural")),
                IsRightOrFull = modifiers.Any(m => tokens.Is(m, "right", "full")),
            };
            start = i + 1;
        }

        return items;
    }

    private static bool IsSeparator(SqlTokens tokens, int at) => tokens[at].Depth == 0 && (tokens.Is(at, ',') || tokens.Is(at, "join"));

    // After AS, such a word is an alias.
    private static bool IsJoinModifier(SqlTokens tokens, int at) =>
        tokens.Is(at, "natural", "inner", "cross", "left", "right", "full", "outer") && !tokens.Is(at - 1, "as");

    private bool TryRead(SqlTokens tokens, int at, int end, List<string> commonTables)
    {
        if (tokens.Is(at, "only", "lateral") && !tokens.Syntax.IsLenient)
            at++;
        int nameStart = at;
        if (tokens.IsName(at))
        {
            TableName = tokens.ReadTableName(ref at);
            Exposed = tokens.Name(at - 1);
            Qualifier = tokens.Text(nameStart, at);
        }
        else if (!tokens.Is(at, '(') || !tokens.Is(at + 1, "select", "with", "values", "table"))
        {
            return false;
        }

        if (TableName is { Schema: null } name && commonTables.Exists(common => tokens.Syntax.SameName(common, name.Name)))
            TableName = null;
        at = SkipArguments(tokens, at);
        if (tokens.Is(at, "with") && tokens.Is(at + 1, "ordinality"))
            at += 2;
        bool hasAs = tokens.Is(at, "as");
        at += hasAs ? 1 : 0;
        if (at < end && tokens.IsName(at) && (hasAs || !tokens.Is(at, "on", "using", "indexed", "not", "tablesample")))
        {
            HasAlias = true;
            Exposed = tokens.Name(at);
            Qualifier = tokens.Text(at, at + 1);
            at = SkipArguments(tokens, at + 1);
        }

        return TryReadCondition(tokens, at, end);
    }

    // Brackets after a name make it a function, and after an alias rename the columns.
    private int SkipArguments(SqlTokens tokens, int at)
    {
        if (!tokens.Is(at, '('))
            return at;
        TableName = null;
        return tokens.SkipGroup(at);
    }

    private bool TryReadCondition(SqlTokens tokens, int at, int end)
    {
        if (at > end || (at < end && !tokens.Is(at, "on", "using", "indexed", "not", "tablesample")))
            return false;
        int condition = tokens.Find(at, "on", "using");
        if (condition >= end)
            return true;
        if (tokens.Find(condition + 1, "on", "using") < end)
            return false;
        if (!tokens.Is(condition, "using") || !tokens.Is(condition + 1, '('))
            return true;
        foreach ((int name, _) in tokens.SplitAtCommas(condition + 2, tokens.SkipGroup(condition + 1) - 1))
        {
            if (!tokens.IsName(name))
                return false;
            Using.Add(tokens.Name(name));
        }

        return true;
    }
}
