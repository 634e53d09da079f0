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

    /// <summary>Gives for each parameter the column that it is assigned to with no cast or function around it, or null.</summary>
    /// <param name="table">The description of <see cref="Table"/>.</param>
    public IReadOnlyList<ColumnInfo?> ColumnsIn(TableInfo table)
    {
        ArgumentNullException.ThrowIfNull(table);
        var columns = new ColumnInfo?[_parameters.Length];
        foreach (WrittenColumns.Target target in _written?.Targets.Where(target => target.IsBare) ?? [])
            columns[target.Parameter] = _written!.ColumnOf(target, table);
        return columns;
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
                return GivesEachRowItsValues(i);
        }

        return false;
    }

    // The VALUES of an INSERT are worked out once, and those of a MERGE for each row that it inserts.
    private bool GivesEachRowItsValues(int clause) =>
        _tokens.Is(clause, "set")
        || (_tokens.Is(clause, "values") && _tokens.Find(0, "merge") < clause)
        || (_tokens.Is(clause, "select") && !_tokens.Is(clause + 1, "distinct") && !ComparesRows());

    private bool ComparesRows() =>
        Enumerable.Range(0, _tokens.Count).Any(i => _tokens.Is(i, "intersect", "except") || (_tokens.Is(i, "union") && !_tokens.Is(i + 1, "all")));
}
