namespace LobDriver.Providers;

/// <summary>The parameters of an INSERT, UPDATE or MERGE that, as far as its text proves, can only end up unchanged in one column. It is immutable.</summary>
internal sealed class WrittenColumns
{
    // Parameters that lie deeper in an expression are not followed.
    private const int MaxNesting = 8;

    // The tokens of excluded.column, and of ?::type.
    private const int QualifiedNameLength = 3;
    private const int ShortCastLength = 4;

    private readonly WritingStatement _statement;
    private readonly List<Target> _targets = [];

    // Where an upsert's assignments do anything with an inserted value but give it to its own column.
    private readonly HashSet<int> _otherUses = [];

    public WrittenColumns(WritingStatement statement)
    {
        _statement = statement;
        foreach (WrittenRow row in statement.Rows)
            FollowRow(row);
        foreach (SetClause clause in statement.SetClauses)
            FollowSetClause(clause);
    }

    public SqlName Table => _statement.Table;

    public IReadOnlyList<Target> Targets => _targets;

    public SqlSyntax Syntax => Tokens.Syntax;

    private SqlTokens Tokens => _statement.Tokens;

    /// <summary>Gives null if there are none.</summary>
    public static WrittenColumns? Of(SqlStatement statement) =>
        statement.ParameterCount > 0 && statement.Writing?.Columns is { Targets.Count: > 0 } written ? written : null;

    /// <summary>Whether the statement needs the very value that is inserted into a column, for which a pointer cannot stand.</summary>
    public bool IsUsedElsewhere(string column) => _otherUses.Any(at => Tokens.Syntax.SameName(Tokens.Name(at + 2), column));

    private void FollowSetClause(SetClause clause)
    {
        for (int i = clause.Keyword + 1; i < clause.End; i++)
        {
            // A pointer is NULL exactly when its value is.
            if (IsInsertedValue(i) && !Tokens.Is(i + QualifiedNameLength, "is"))
                _otherUses.Add(i);
        }

        foreach (Assignment assignment in clause.Assignments)
        {
            if (assignment.Column is { } column)
                Follow(assignment.ValueStart, assignment.End, new Destination(column, Position: 0));
            else if (assignment.Row is { } row)
                FollowRow(row);
        }
    }

    private void FollowRow(WrittenRow row)
    {
        for (int position = 0; position < row.Values.Count; position++)
        {
            (int start, int end) = row.Values[position];

            // After a star, the places are unknown.
            if (Tokens.Is(end - 1, '*'))
                return;

            int beforeAlias = Tokens.Is(end - 2, "as") ? end - 2 : end;
            if (row.Columns is null)
                Follow(start, beforeAlias, new Destination(Column: null, position));
            else if (row.Columns.ElementAtOrDefault(position) is { IsOneToken: true, Name: { } column })
                Follow(start, beforeAlias, new Destination(column, position));
        }
    }

    private void Follow(int start, int end, Destination destination, int nesting = 0, bool isCast = false)
    {
        if (nesting == MaxNesting)
            return;
        if (_statement.Parameters.AloneIn(start, end) is { } parameter)
        {
            _targets.Add(new Target(parameter, destination.Column, destination.Position, isCast));
            return;
        }

        if (destination.Column is { } column && end == start + QualifiedNameLength && Tokens.Mentions(end - 1, end, column))
            _otherUses.Remove(start);
        foreach ((int first, int stop) in Alternatives(start, end))
        {
            bool isCastHere = Tokens.Is(start, "cast") || Tokens.Is(stop, ':');
            Follow(first, stop, destination, nesting + 1, isCast || isCastHere);
        }
    }

    /// <summary>The parts of an expression of which it gives one unchanged.</summary>
    private IEnumerable<(int Start, int End)> Alternatives(int start, int end)
    {
        if (IsGroup(start, end))
            return [(start + 1, end - 1)];
        if (IsCall(start, end, "coalesce", "ifnull"))
            return Tokens.SplitAtCommas(start + 2, end - 1);

        int castAs = end - 3;
        if (IsCall(start, end, "cast") && Tokens.Is(castAs, "as") && IsLobType(castAs + 1))
            return [(start + 2, castAs)];
        if (end == start + ShortCastLength && Tokens.Is(start + 1, ':') && IsLobType(end - 1))
            return [(start, start + 1)];
        return IsOneCase(start, end) ? OneTokenResults(start, end) : [];
    }

    private bool IsOneCase(int start, int end)
    {
        if (!Tokens.Is(start, "case") || !Tokens.Is(end - 1, "end"))
            return false;
        for (int i = start + 1; i < end; i++)
        {
            if (Tokens.Is(i, "case"))
                return false;
        }

        return true;
    }

    private IEnumerable<(int Start, int End)> OneTokenResults(int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            if (Tokens.Is(i, "then", "else") && Tokens.Is(i + 2, "when", "else", "end"))
                yield return (i + 1, i + 2);
        }
    }

    private bool IsInsertedValue(int at) => Tokens.Is(at, "excluded") && Tokens.Is(at + 1, '.') && Tokens.IsName(at + 2);

    private bool IsLobType(int at) => Tokens.Is(at, "bytea", "blob", "text", "clob");

    private bool IsCall(int start, int end, params ReadOnlySpan<string> functions) => Tokens.Is(start, functions) && IsGroup(start + 1, end);

    private bool IsGroup(int start, int end) => Tokens.Is(start, '(') && Tokens.SkipGroup(start) == end;

    /// <summary>Where a parameter goes.</summary>
    /// <param name="Parameter">Its 0-based number.</param>
    /// <param name="Column">The column's name, if the statement gives it.</param>
    /// <param name="Position">Else its place among the columns that can be written.</param>
    /// <param name="IsCast">Whether the statement names a type for it.</param>
    public readonly record struct Target(int Parameter, string? Column, int Position, bool IsCast);

    private readonly record struct Destination(string? Column, int Position);
}
