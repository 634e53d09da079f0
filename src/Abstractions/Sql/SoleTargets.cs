namespace LobDriver.Providers;

/// <summary>
/// The parameters that are a column's whole value in every row of an UPDATE or a one-row INSERT, and that nothing else
/// in the statement looks at. <see cref="WrittenColumns"/> asks less, and so finds more. It is immutable.
/// </summary>
internal sealed class SoleTargets
{
    // The tokens of excluded.column.
    private const int QualifiedNameLength = 3;

    private readonly WritingStatement _statement;
    private readonly List<Write> _writes = [];
    private readonly List<Assignment> _upsertAssignments = [];

    // Where a one-row INSERT's ON CONFLICT starts; else the same as RETURNING.
    private readonly int _upsert;

    public SoleTargets(WritingStatement statement)
    {
        _statement = statement;
        _upsert = statement.Returning;
        if (statement is { Verb: WriteVerb.Update, SetClauses: [SetClause clause, ..] })
        {
            AddUpdate(clause);
        }
        else if (statement.AfterFirstValues is { } afterRow && (afterRow >= Returning || Tokens.Is(afterRow, "on")))
        {
            _upsert = Math.Min(afterRow, Returning);
            AddInsert(statement.Rows[0]);
            AddUpsert(afterRow);
            IsPlainInsert = afterRow == Tokens.Count && !HasConflictClause && IsOneParameterForEachColumn(statement.Rows[0]);
        }
    }

    public bool IsPlainInsert { get; }

    public bool HasConflictClause => _upsert < Returning || Tokens.Is(1, "or") || Tokens.Is(0, "replace");

    private SqlTokens Tokens => _statement.Tokens;

    private int Returning => _statement.Returning;

    /// <inheritdoc cref="SqlWrite.SoleTarget"/>
    public string? Of(int parameter, IReadOnlyList<string> columns)
    {
        int found = _writes.FindIndex(write => write.Parameter == parameter);
        if (found < 0)
            return null;
        string? column = _writes[found].Column ?? columns.ElementAtOrDefault(_writes[found].Position);
        if (column is null || IsWrittenTwice(column))
            return null;
        return IsReturned(column) || !UpsertPassesOn(column) ? null : column;
    }

    private void AddUpdate(SetClause clause)
    {
        foreach (Assignment assignment in AssignmentsBefore(clause, "from", "where", "returning", "order", "limit"))
        {
            if (assignment.Column is { } column)
                _writes.Add(new Write(_statement.Parameters.AloneIn(assignment.ValueStart, assignment.End), column));
            foreach (string listed in ColumnsListedIn(assignment))
                _writes.Add(new Write(Parameter: null, listed));
        }
    }

    private void AddInsert(WrittenRow row)
    {
        for (int position = 0; position < row.Values.Count; position++)
        {
            int? parameter = ParameterIn(row.Values[position]);
            if (row.Columns is null)
                _writes.Add(new Write(parameter, Column: null, position));
            else if (row.Columns.ElementAtOrDefault(position).Name is { } column)
                _writes.Add(new Write(parameter, column));
        }
    }

    private void AddUpsert(int start)
    {
        foreach (SetClause clause in _statement.SetClauses)
        {
            if (clause.Keyword >= start && clause.Keyword < Returning)
                _upsertAssignments.AddRange(AssignmentsBefore(clause, "where", "on", "returning"));
        }
    }

    // No MERGE comes here, so CASE and END need not be paired, which a column named "end" would upset.
    private IReadOnlyList<Assignment> AssignmentsBefore(SetClause clause, params ReadOnlySpan<string> keywords)
    {
        int end = Tokens.Find(clause.Keyword, keywords);
        return end == clause.End ? clause.Assignments : new WriteReader(Tokens).ReadSetClause(clause.Keyword, end).Assignments;
    }

    // These count as written whatever gives their values, even a subquery.
    private IEnumerable<string> ColumnsListedIn(Assignment assignment)
    {
        if (!Tokens.Is(assignment.Start, '('))
            yield break;
        for (int i = assignment.Start + 1; i < assignment.End && Tokens.IsName(i); i += 2)
            yield return Tokens.Name(i);
    }

    private bool IsOneParameterForEachColumn(WrittenRow row)
    {
        if (row.Values.Count == 0 || row.Values.Any(value => ParameterIn(value) is null))
            return false;
        return row.Columns is null || (row.Columns.Count == row.Values.Count && row.Columns.All(column => column.IsOneToken));
    }

    private int? ParameterIn((int Start, int End) value) => _statement.Parameters.AloneIn(value.Start, value.End);

    private bool IsWrittenTwice(string column) => _writes.Count(write => IsSame(write.Column, column)) > 1;

    private bool IsReturned(string column)
    {
        bool returnsAll = Tokens.SplitAtCommas(Returning + 1, Tokens.Count).Exists(item => Tokens.Is(item.End - 1, '*'));
        return returnsAll || Tokens.Mentions(Returning, Tokens.Count, column);
    }

    /// <summary>Whether each DO UPDATE has <c>column = excluded.column</c>, and the upsert names the column nowhere else.</summary>
    private bool UpsertPassesOn(string column)
    {
        int updates = Enumerable.Range(_upsert, Returning - _upsert).Count(i => Tokens.Is(i, "set"));
        int copies = _upsertAssignments.Count(assignment => IsSame(assignment.Column, column) && IsInsertedValue(assignment, column));
        return copies == updates && Tokens.CountMentions(_upsert, Returning, column) == 2 * copies;
    }

    private bool IsInsertedValue(Assignment assignment, string column) =>
        assignment.End - assignment.ValueStart == QualifiedNameLength
        && Tokens.Is(assignment.ValueStart, "excluded")
        && Tokens.Mentions(assignment.End - 1, assignment.End, column);

    private bool IsSame(string? name, string column) => name is not null && Tokens.Syntax.SameName(name, column);

    /// <summary>A value for a column that is given by its name, or else by its position. The parameter is null for any other expression.</summary>
    private readonly record struct Write(int? Parameter, string? Column, int Position = 0);
}
