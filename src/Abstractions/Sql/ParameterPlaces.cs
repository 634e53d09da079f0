namespace LobDriver.Providers;

/// <summary>Where a statement's 0-based parameters stand, as far as its text proves.</summary>
public sealed class ParameterPlaces
{
    private static readonly string[] ClauseStarts = ["set", "select", "values", "from", "where", "on", "using", "having", "by", "limit", "offset", "returning"];
    private static readonly string[] PassesValueOn = ["coalesce", "nullif", "cast", "row", "then", "else", .. ClauseStarts];

    private readonly SqlTokens _tokens;
    private readonly int[] _parameters;
    private readonly WrittenColumns? _written;

    /// <summary>Reads a statement.</summary>
    public ParameterPlaces(SqlStatement statement)
    {
        ArgumentNullException.ThrowIfNull(statement);
        _tokens = statement.Tokens;
        _parameters = [.. Enumerable.Range(0, _tokens.Count).Where(i => _tokens.Is(i, SqlTokenKind.Parameter))];
        _written = WrittenColumns.Of(statement);
    }

    /// <summary>The table to whose columns parameters are assigned; null if none is.</summary>
    public SqlName? Table => _written?.Table;

    /// <summary>Gives for each parameter the column that it reaches unchanged and without a cast, or null.</summary>
    /// <param name="table">The description of <see cref="Table"/>.</param>
    /// <returns>Null if the description lacks one of the columns.</returns>
    public IReadOnlyList<ColumnInfo?>? ColumnsIn(TableInfo table)
    {
        ArgumentNullException.ThrowIfNull(table);
        var columns = new ColumnInfo?[_parameters.Length];
        foreach (WrittenColumns.Target target in _written?.Targets.Where(target => !target.IsCast) ?? [])
        {
            columns[target.Parameter] = _written!.ColumnOf(target, table);
            if (columns[target.Parameter] is null)
                return null;
        }

        return columns;
    }

    /// <summary>Whether a parameter, by itself, is cast or is one side of a comparison, so that its place dictates its type.</summary>
    public bool IsComparedOrCast(int parameter)
    {
        int at = _parameters[parameter];
        if (_tokens.Is(at + 1, ':') || (_tokens.Is(at - 2, "cast") && _tokens.Is(at + 1, "as")))
            return true;
        if (IsArithmetic(at - 1) || IsArithmetic(at + 1) || _tokens.Is(at + 1, "at"))
            return false;

        int before = at - 1;
        while (_tokens.Is(before, ',') && _tokens.Is(before - 1, SqlTokenKind.Parameter))
            before -= 2;
        bool isListed = _tokens.Is(before, '(') && _tokens.Is(before - 1, "in", "any", "all");
        return isListed || IsComparison(at - 1) || IsComparison(at + 1) || _tokens.Is(at - 1, "between", "and") || _tokens.Is(at + 1, "between");
    }

    /// <summary>Whether a parameter is worked out anew for each row, as a value that no function takes and nothing compares.</summary>
    public bool IsValueOfEachRow(int parameter)
    {
        int depth = _tokens[_parameters[parameter]].Depth;
        for (int i = _parameters[parameter] - 1; i >= 0; i--)
        {
            if (_tokens[i].Depth > depth)
                continue;

            bool leavesBrackets = _tokens[i].Depth < depth;
            if (leavesBrackets && _tokens.IsName(i - 1) && !_tokens.Is(i - 1, PassesValueOn))
                return false;
            depth = _tokens[i].Depth;
            if (_tokens.Is(i, ClauseStarts) && !_tokens.Is(i - 1, "distinct"))
                return GivesEachRowItsValues(i, parameter);
        }

        return false;
    }

    private bool IsComparison(int index) => _tokens.Is(index, '=') || _tokens.Is(index, '<') || _tokens.Is(index, '>');

    private bool IsArithmetic(int index) => _tokens.Is(index, '+') || _tokens.Is(index, '-');

    private bool GivesEachRowItsValues(int clause, int parameter)
    {
        // The VALUES of an INSERT are worked out once, and those of a MERGE for each row that it inserts.
        if (_tokens.Is(clause, "values"))
            return _tokens.Find(0, "merge") < clause;
        if (!_tokens.Is(clause, "select"))
            return _tokens.Is(clause, "set");

        // The rows of a subquery may yet be grouped or dropped. Rows are grouped by a parameter only if it is cast.
        bool isSubquery = _tokens.Is(clause - 1, '(');
        bool mayBeGroupedBy = IsComparedOrCast(parameter) && Enumerable.Range(clause, _tokens.Count - clause).Any(i => _tokens.Is(i, "group"));
        return !isSubquery && !mayBeGroupedBy && !_tokens.Is(clause + 1, "distinct") && !ComparesRows();
    }

    private bool ComparesRows() =>
        Enumerable.Range(0, _tokens.Count).Any(i => _tokens.Is(i, "intersect", "except") || (_tokens.Is(i, "union") && (!_tokens.Is(i + 1, "all") || _tokens[i].Depth > 0)));
}
