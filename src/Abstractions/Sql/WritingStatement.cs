namespace LobDriver.Providers;

/// <summary>
/// The clauses of an INSERT, UPDATE or MERGE, as <see cref="WriteReader"/> found them. It is immutable, and so are
/// the two findings that it keeps once they have been asked for.
/// </summary>
internal sealed class WritingStatement
{
    public required SqlTokens Tokens { get; init; }

    public required ParameterTokens Parameters { get; init; }

    public required WriteVerb Verb { get; init; }

    public required bool StartsWithVerb { get; init; }

    public required SqlName Table { get; init; }

    /// <summary>The table's alias, or else the last part of its name.</summary>
    public required int QualifierToken { get; init; }

    /// <summary>The rows of the INSERT, and of each branch of a MERGE that inserts.</summary>
    public required IReadOnlyList<WrittenRow> Rows { get; init; }

    /// <summary>The token after the first of <see cref="Rows"/>, if that follows the INSERT's table and columns as a plain VALUES.</summary>
    public required int? AfterFirstValues { get; init; }

    public required IReadOnlyList<SetClause> SetClauses { get; init; }

    /// <summary>The word RETURNING, or the count of tokens if there is none.</summary>
    public required int Returning { get; init; }

    /// <summary>The columns that parameters may reach, in some rows.</summary>
    public WrittenColumns Columns => field ??= new WrittenColumns(this);

    /// <summary>The columns that parameters are sure to reach, in every row.</summary>
    public SoleTargets SoleTargets => field ??= new SoleTargets(this);
}
