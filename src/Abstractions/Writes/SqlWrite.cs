namespace LobDriver.Providers;

/// <summary>What an INSERT or UPDATE writes to, as far as its text proves.</summary>
public sealed class SqlWrite
{
    private readonly WritingStatement _statement;

    private SqlWrite(WritingStatement statement) => _statement = statement;

    /// <summary>The table that is written.</summary>
    public SqlName Table => _statement.Table;

    /// <summary>The SQL by which the statement refers to the table.</summary>
    public string Qualifier => field ??= Tokens.Text(_statement.QualifierToken, _statement.QualifierToken + 1);

    /// <summary>Whether the statement ends with a RETURNING clause.</summary>
    public bool HasReturning => _statement.Returning < Tokens.Count;

    /// <summary>Whether the statement says what to do if the row exists already.</summary>
    public bool HasConflictClause => _statement.SoleTargets.HasConflictClause;

    /// <summary>Whether the statement inserts one row of nothing but parameters, and does nothing else.</summary>
    public bool IsPlainInsert => _statement.SoleTargets.IsPlainInsert;

    private SqlTokens Tokens => _statement.Tokens;

    /// <summary>Reads a statement, or gives null if it is no plain INSERT or UPDATE.</summary>
    public static SqlWrite? Parse(SqlStatement statement)
    {
        ArgumentNullException.ThrowIfNull(statement);
        if (statement.Writing is not { StartsWithVerb: true, Verb: not WriteVerb.Merge } writing)
            return null;
        return writing.Tokens.IsName(writing.QualifierToken) ? new SqlWrite(writing) : null;
    }

    /// <summary>
    /// Gives the column that receives a parameter unchanged in every row that the statement writes,
    /// provided that nothing else in the statement looks at the new value. Else null.
    /// </summary>
    /// <param name="parameter">The 0-based parameter.</param>
    /// <param name="columns">The table's columns in the order of an INSERT that names none.</param>
    public string? SoleTarget(int parameter, IReadOnlyList<string> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        return _statement.SoleTargets.Of(parameter, columns);
    }

    /// <summary>Gives the statement before its RETURNING clause, and that clause's items; null if it has none, or one with INTO.</summary>
    public (string Change, IReadOnlyList<string> Items)? SplitAtReturning()
    {
        int returning = _statement.Returning;
        if (returning + 1 >= Tokens.Count || Tokens.Find(returning, "into") < Tokens.Count)
            return null;
        List<string> items = Tokens.SplitAtCommas(returning + 1, Tokens.Count).ConvertAll(item => item.Start < item.End ? Tokens.Text(item.Start, item.End) : "");
        return (Tokens.Text(0, returning), items);
    }

    /// <summary>Whether a 0-based parameter can end up nowhere but, as it is, in a column of the table: no function, cast or array takes it.</summary>
    public bool IsConfined(int parameter)
    {
        bool isCast = Tokens.Is(_statement.Parameters.TokenOf(parameter) + 1, ':');
        return !isCast && _statement.Parameters.BracketsAround(parameter).All(PassesValueOn);
    }

    private bool PassesValueOn(int bracket)
    {
        bool isArray = !Tokens.Is(bracket, '(');
        bool isCast = Tokens.Is(Tokens.SkipGroup(bracket), ':');
        return !isArray && !isCast && !_statement.Parameters.OpensCall(bracket, "values", "coalesce", "nullif", "in");
    }
}
