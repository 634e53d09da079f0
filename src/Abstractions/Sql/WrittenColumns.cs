namespace LobDriver.Providers;

/// <summary>The parameters of an INSERT or UPDATE that, as far as its text proves, can only end up unchanged in one column.</summary>
internal sealed class WrittenColumns
{
    private readonly SqlTokens _tokens;
    private readonly List<int> _parameters;
    private readonly List<Target> _targets = [];

    // Where an upsert's assignments do anything with an inserted value but give it to its own column.
    private readonly HashSet<int> _otherUses = [];

    private WrittenColumns(SqlTokens tokens, SqlName table)
    {
        (_tokens, Table) = (tokens, table);
        _parameters = [.. Enumerable.Range(0, tokens.Count).Where(i => tokens.Is(i, SqlTokenKind.Parameter))];
    }

    public SqlName Table { get; }

    public IReadOnlyList<Target> Targets => _targets;

    /// <summary>Gives null if there are none.</summary>
    public static WrittenColumns? Of(SqlStatement statement)
    {
        SqlTokens tokens = statement.Tokens;
        int start = tokens.Is(0, "with") ? tokens.Find(0, "select", "insert", "replace", "update", "delete", "merge") : 0;
        if (statement.ParameterCount == 0 || !tokens.Is(start, "insert", "replace", "update", "merge"))
            return null;
        int at = start + (tokens.Is(start + 1, "or") ? 3 : 1);
        at += tokens.Is(at, "into", "only") ? 1 : 0;
        if (tokens.ReadTableName(ref at) is not { } table)
            return null;

        var written = new WrittenColumns(tokens, table);
        if (tokens.Is(start, "insert", "replace"))
            written.ReadInsert(tokens.Is(at, "as") ? at + 2 : at);
        for (int insert = tokens.Find(at, "insert"); insert < tokens.Count; insert = tokens.Find(insert + 1, "insert"))
            written.ReadInsert(insert + 1);
        for (int set = tokens.Find(at, "set"); set < tokens.Count; set = tokens.Find(set + 1, "set"))
            written.ReadAssignments(set + 1);
        return written._targets.Count > 0 ? written : null;
    }

    /// <summary>Whether the statement needs the very value that is inserted into a column, for which a pointer cannot stand.</summary>
    public bool IsUsedElsewhere(string column) => _otherUses.Any(at => _tokens.Syntax.SameName(_tokens.Name(at + 2), column));

    /// <summary>Gives null if the table has no such column.</summary>
    public ColumnInfo? ColumnOf(Target target, TableInfo table)
    {
        if (target.Column is { } name)
            return table.Columns.FirstOrDefault(column => _tokens.Syntax.SameName(column.Name, name));
        IEnumerable<ColumnInfo> places = _tokens.Syntax.InsertSkipsGeneratedColumns ? table.Columns.Where(column => !column.IsReadOnly) : table.Columns;
        return places.ElementAtOrDefault(target.Position);
    }

    private void ReadInsert(int at)
    {
        string?[]? names = _tokens.Is(at, '(') ? NamesIn(at) : null;
        at = names is null ? at : _tokens.SkipGroup(at);
        at += _tokens.Is(at, "overriding") ? 3 : 0;
        if (_tokens.Is(at, "select") && _tokens.Find(at, "union", "intersect", "except") == _tokens.Count && !_tokens.Is(at + 1, "distinct"))
            ReadRow(at + 1, _tokens.Find(at, "from", "where", "on", "returning", "limit", "order"), names);
        for (bool hasRow = _tokens.Is(at, "values"); hasRow && _tokens.Is(at + 1, '('); hasRow = _tokens.Is(at, ','))
            ReadRow(at + 2, (at = _tokens.SkipGroup(at + 1)) - 1, names);
    }

    private void ReadAssignments(int start)
    {
        int end = start;
        for (int cases = 0; end < _tokens.Count; end++)
        {
            cases += _tokens.Is(end, "case") ? 1 : _tokens.Is(end, "end") ? -1 : 0;
            if (cases == 0 && _tokens[end].Depth == 0 && _tokens.Is(end, "from", "where", "returning", "order", "limit", "on", "when") && !_tokens.Is(end - 1, "distinct"))
                break;
        }

        _otherUses.UnionWith(Enumerable.Range(start, end - start).Where(i => _tokens.Is(i, "excluded") && _tokens.Is(i + 1, '.') && _tokens.IsName(i + 2) && !_tokens.Is(i + 3, "is")));
        foreach ((int first, int stop) in _tokens.SplitAtCommas(start, end))
        {
            if (_tokens.IsName(first) && _tokens.Is(first + 1, '='))
                ReadValue(first + 2, stop, _tokens.Name(first), 0, 0);
            else if (_tokens.Is(first, '('))
                ReadRowAssignment(first, stop);
        }
    }

    private void ReadRowAssignment(int names, int end)
    {
        int afterEquals = _tokens.SkipGroup(names) + 1;
        int row = _tokens.Is(afterEquals, "row") ? afterEquals + 1 : afterEquals;
        if (IsGroup(row, end) && !_tokens.Is(row + 1, "select"))
            ReadRow(row + 1, end - 1, NamesIn(names));
    }

    private string?[] NamesIn(int open) => [.. _tokens.SplitAtCommas(open + 1, _tokens.SkipGroup(open) - 1).Select(name => name.End == name.Start + 1 && _tokens.IsName(name.Start) ? _tokens.Name(name.Start) : null)];

    // After a star, the places are unknown.
    private void ReadRow(int start, int end, string?[]? names)
    {
        foreach ((int position, (int first, int stop)) in _tokens.SplitAtCommas(start, end).TakeWhile(item => !_tokens.Is(item.End - 1, '*')).Index())
        {
            int beforeAlias = _tokens.Is(stop - 2, "as") ? stop - 2 : stop;
            if (names is null || names.ElementAtOrDefault(position) is not null)
                ReadValue(first, beforeAlias, names?[position], position, 0);
        }
    }

    private void ReadValue(int start, int end, string? column, int position, int depth, bool isCast = false)
    {
        if (depth == 8)
            return;
        if (end == start + 1 && _tokens.Is(start, SqlTokenKind.Parameter))
            _targets.Add(new Target(_parameters.BinarySearch(start), column, position, isCast));
        else if (end == start + 3 && column is not null && _tokens.Mentions(start + 2, end, column))
            _otherUses.Remove(start);
        foreach ((int first, int stop) in Alternatives(start, end))
            ReadValue(first, stop, column, position, depth + 1, isCast || _tokens.Is(start, "cast") || _tokens.Is(stop, ':'));
    }

    /// <summary>The parts of an expression of which it gives one unchanged.</summary>
    private IEnumerable<(int Start, int End)> Alternatives(int start, int end)
    {
        bool IsLobType(int at) => _tokens.Is(at, "bytea", "blob", "text", "clob");
        return IsGroup(start, end) ? [(start + 1, end - 1)]
            : _tokens.Is(start, "coalesce", "ifnull") && IsGroup(start + 1, end) ? _tokens.SplitAtCommas(start + 2, end - 1)
            : _tokens.Is(start, "cast") && IsGroup(start + 1, end) && _tokens.Is(end - 3, "as") && IsLobType(end - 2) ? [(start + 2, end - 3)]
            : end == start + 4 && _tokens.Is(start + 1, ':') && IsLobType(start + 3) ? [(start, start + 1)]
            : _tokens.Is(start, "case") && _tokens.Is(end - 1, "end") && !Enumerable.Range(start + 1, end - start - 1).Any(i => _tokens.Is(i, "case"))
                ? Enumerable.Range(start, end - start).Where(i => _tokens.Is(i, "then", "else") && _tokens.Is(i + 2, "when", "else", "end")).Select(i => (i + 1, i + 2))
            : [];
    }

    private bool IsGroup(int start, int end) => _tokens.Is(start, '(') && _tokens.SkipGroup(start) == end;

    /// <summary>Where a parameter goes.</summary>
    /// <param name="Parameter">Its 0-based number.</param>
    /// <param name="Column">The column's name, if the statement gives it.</param>
    /// <param name="Position">Else its place among the columns that can be written.</param>
    /// <param name="IsCast">Whether the statement names a type for it.</param>
    public readonly record struct Target(int Parameter, string? Column, int Position, bool IsCast);
}
