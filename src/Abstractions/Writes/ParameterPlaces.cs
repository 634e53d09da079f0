namespace LobDriver.Providers;

/// <summary>Where a statement's 0-based parameters stand, as far as its text proves.</summary>
public sealed class ParameterPlaces
{
    private static readonly string[] ClauseStarts = ["set", "select", "values", "from", "where", "on", "using", "having", "by", "limit", "offset", "returning"];
    private static readonly string[] PassesValueOn = ["coalesce", "nullif", "cast", "row", "then", "else", .. ClauseStarts];

    private readonly SqlTokens _tokens;
    private readonly ParameterTokens _parameters;
    private readonly WrittenColumns? _written;

    /// <summary>Reads a statement.</summary>
    public ParameterPlaces(SqlStatement statement)
    {
        ArgumentNullException.ThrowIfNull(statement);
        _tokens = statement.Tokens;
        _parameters = statement.Writing?.Parameters ?? new ParameterTokens(_tokens);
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
        var columns = new ColumnInfo?[_parameters.Count];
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
        int at = _parameters.TokenOf(parameter);
        if (IsCast(at))
            return true;
        return !IsComputedWith(at) && (IsListed(at) || IsCompared(at));
    }

    /// <summary>Whether a parameter is worked out anew for each row, as a value that no function takes and nothing compares.</summary>
    public bool IsValueOfEachRow(int parameter)
    {
        if (ClauseOf(_parameters.TokenOf(parameter)) is not { } clause)
            return false;
        bool isArgument = _parameters.BracketsAround(parameter).Any(bracket => bracket > clause && _parameters.OpensCall(bracket, PassesValueOn));
        return !isArgument && GivesEachRowItsValues(clause, parameter);
    }

    private bool IsCast(int at) => _tokens.Is(at + 1, ':') || (_tokens.Is(at - 2, "cast") && _tokens.Is(at + 1, "as"));

    private bool IsComputedWith(int at) => IsArithmetic(at - 1) || IsArithmetic(at + 1) || _tokens.Is(at + 1, "at");

    private bool IsCompared(int at)
    {
        bool isInBetween = _tokens.Is(at - 1, "between", "and") || _tokens.Is(at + 1, "between");
        return isInBetween || IsComparison(at - 1) || IsComparison(at + 1);
    }

    private bool IsListed(int at)
    {
        int before = at - 1;
        while (_tokens.Is(before, ',') && _tokens.Is(before - 1, SqlTokenKind.Parameter))
            before -= 2;
        return _tokens.Is(before, '(') && _tokens.Is(before - 1, "in", "any", "all");
    }

    private bool IsComparison(int index) => _tokens.Is(index, '=') || _tokens.Is(index, '<') || _tokens.Is(index, '>');

    private bool IsArithmetic(int index) => _tokens.Is(index, '+') || _tokens.Is(index, '-');

    /// <summary>Finds the keyword of the innermost clause that a token is in.</summary>
    private int? ClauseOf(int at)
    {
        int depth = _tokens[at].Depth;
        for (int i = at - 1; i >= 0; i--)
        {
            if (_tokens[i].Depth > depth)
                continue;
            depth = _tokens[i].Depth;
            if (_tokens.Is(i, ClauseStarts) && !_tokens.Is(i - 1, "distinct"))
                return i;
        }

        return null;
    }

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
        bool comparesRows = _tokens.Is(clause + 1, "distinct") || Enumerable.Range(0, _tokens.Count).Any(IsSetOperationThatCompares);
        return !isSubquery && !mayBeGroupedBy && !comparesRows;
    }

    private bool IsSetOperationThatCompares(int index)
    {
        bool isOutermostUnionAll = _tokens.Is(index, "union") && _tokens.Is(index + 1, "all") && _tokens[index].Depth == 0;
        return _tokens.Is(index, "union", "intersect", "except") && !isOutermostUnionAll;
    }
}
