namespace LobDriver.Providers;

/// <summary>Cuts an INSERT, UPDATE or MERGE into its clauses. It accepts any text, and leaves out what it does not recognise.</summary>
internal readonly struct WriteReader(SqlTokens tokens)
{
    // As in OR REPLACE, AS alias, and OVERRIDING SYSTEM VALUE.
    private const int OrLength = 2;
    private const int AliasLength = 2;
    private const int OverridingLength = 3;

    /// <summary>Gives null for any other statement, as soon as it has seen the verb.</summary>
    public WritingStatement? Read()
    {
        int verbToken = tokens.Is(0, "with") ? tokens.Find(0, "select", "insert", "replace", "update", "delete", "merge") : 0;
        if (VerbAt(verbToken) is not { } verb)
            return null;

        int afterTable = TableAfter(verbToken);
        if (tokens.ReadTableName(ref afterTable) is not { } table)
            return null;

        int afterAlias = SkipAlias(afterTable, verb);
        List<WrittenRow> rows = [];
        List<SetClause> setClauses = [];
        int? afterFirstValues = verb == WriteVerb.Insert ? ReadInsert(afterAlias, rows) : null;
        int returning = tokens.Count;
        for (int at = FindClause(0); at < tokens.Count; at = FindClause(at + 1))
        {
            if (tokens.Is(at, "returning"))
                returning = Math.Min(returning, at);
            else if (at >= afterTable && tokens.Is(at, "insert"))
                ReadInsert(at + 1, rows);
            else if (at >= afterTable)
                setClauses.Add(ReadSetClause(at, EndOfSetClause(at)));
        }

        return new WritingStatement
        {
            Tokens = tokens,
            Parameters = new ParameterTokens(tokens),
            Verb = verb,
            StartsWithVerb = verbToken == 0,
            Table = table,
            QualifierToken = afterAlias - 1,
            Rows = rows,
            AfterFirstValues = afterFirstValues,
            SetClauses = setClauses,
            Returning = returning,
        };
    }

    public SetClause ReadSetClause(int keyword, int end)
    {
        List<Assignment> assignments = [];
        foreach ((int first, int stop) in tokens.SplitAtCommas(keyword + 1, end))
        {
            string? column = tokens.IsName(first) && tokens.Is(first + 1, '=') ? tokens.Name(first) : null;
            WrittenRow? row = tokens.Is(first, '(') ? ReadRowAssignment(first, stop) : null;
            assignments.Add(new Assignment(first, stop, column, row));
        }

        return new SetClause(keyword, end, assignments);
    }

    private WriteVerb? VerbAt(int index)
    {
        if (tokens.Is(index, "insert", "replace"))
            return WriteVerb.Insert;
        if (tokens.Is(index, "update"))
            return WriteVerb.Update;
        return tokens.Is(index, "merge") ? WriteVerb.Merge : null;
    }

    private int TableAfter(int verb)
    {
        int at = verb + 1;
        if (tokens.Is(at, "or"))
            at += OrLength;
        return tokens.Is(at, "into", "only") ? at + 1 : at;
    }

    private int SkipAlias(int at, WriteVerb verb)
    {
        if (tokens.Is(at, "as"))
            return at + AliasLength;
        bool isBareAlias = verb == WriteVerb.Update && tokens.IsName(at) && !tokens.Is(at, "set", "indexed", "not");
        return isBareAlias ? at + 1 : at;
    }

    private int FindClause(int start) => tokens.Find(start, "insert", "set", "returning");

    /// <summary>Adds the rows, and gives what <see cref="WritingStatement.AfterFirstValues"/> is for them.</summary>
    private int? ReadInsert(int at, List<WrittenRow> rows)
    {
        List<ListedColumn>? columns = null;
        if (tokens.Is(at, '('))
        {
            columns = ReadColumns(at);
            at = tokens.SkipGroup(at);
        }

        bool isOverriding = tokens.Is(at, "overriding");
        if (isOverriding)
            at += OverridingLength;

        if (IsSelectOfRowsAsTheyAre(at))
            rows.Add(ReadRow(columns, at + 1, tokens.Find(at, "from", "where", "on", "returning", "limit", "order")));
        int? afterFirst = tokens.Is(at, "values") ? ReadValues(at, columns, rows) : null;
        return isOverriding ? null : afterFirst;
    }

    // DISTINCT and the set operations compare the values.
    private bool IsSelectOfRowsAsTheyAre(int at) =>
        tokens.Is(at, "select") && !tokens.Is(at + 1, "distinct") && tokens.Find(at, "union", "intersect", "except") == tokens.Count;

    /// <summary>Adds the rows, and gives the token after the first.</summary>
    private int? ReadValues(int keyword, List<ListedColumn>? columns, List<WrittenRow> rows)
    {
        int? afterFirst = null;
        int open = keyword + 1;
        while (tokens.Is(open, '('))
        {
            int after = tokens.SkipGroup(open);
            rows.Add(ReadRow(columns, open + 1, after - 1));
            afterFirst ??= after;
            if (!tokens.Is(after, ','))
                break;
            open = after + 1;
        }

        return afterFirst;
    }

    private int EndOfSetClause(int keyword)
    {
        // WHEN starts the next branch of a MERGE, unless it belongs to a CASE.
        int openCases = 0;
        for (int i = keyword + 1; i < tokens.Count; i++)
        {
            if (tokens.Is(i, "case"))
                openCases++;
            else if (tokens.Is(i, "end"))
                openCases--;
            else if (openCases == 0 && StartsClause(i))
                return i;
        }

        return tokens.Count;
    }

    private bool StartsClause(int index) =>
        tokens[index].Depth == 0 && tokens.Is(index, "from", "where", "returning", "order", "limit", "on", "when") && !tokens.Is(index - 1, "distinct");

    private WrittenRow? ReadRowAssignment(int columns, int end)
    {
        int afterEquals = tokens.SkipGroup(columns) + 1;
        int open = tokens.Is(afterEquals, "row") ? afterEquals + 1 : afterEquals;
        bool isWholeValue = tokens.Is(open, '(') && tokens.SkipGroup(open) == end;
        return isWholeValue && !tokens.Is(open + 1, "select") ? ReadRow(ReadColumns(columns), open + 1, end - 1) : null;
    }

    private WrittenRow ReadRow(List<ListedColumn>? columns, int start, int end) => new(columns, tokens.SplitAtCommas(start, end));

    private List<ListedColumn> ReadColumns(int open)
    {
        List<(int Start, int End)> items = tokens.SplitAtCommas(open + 1, tokens.SkipGroup(open) - 1);
        var columns = new List<ListedColumn>(items.Count);
        foreach ((int start, int end) in items)
            columns.Add(new ListedColumn(tokens.IsName(start) ? tokens.Name(start) : null, IsOneToken: end == start + 1));
        return columns;
    }
}
