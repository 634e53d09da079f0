using LobDriver.Providers;

namespace LobDriver.Transactions;

/// <summary>One statement or call, as far as it concerns the transaction.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Savepoint">The savepoint that it names, if any.</param>
/// <param name="Chains">Whether it begins the next transaction as it ends this one.</param>
internal readonly record struct TransactionStep(StepKind Kind, string? Savepoint = null, bool Chains = false)
{
    public static TransactionStep Of(SqlStatement statement)
    {
        SqlTokens tokens = statement.Tokens;
        int last = tokens.Count - 1;
        bool chains = tokens.Is(last, "chain") && tokens.Is(last - 1, "and");
        bool goesToSavepoint = Enumerable.Range(0, last).Any(index => tokens.Is(index, "to"));
        return statement.Effect switch
        {
            SqlEffect.Begins when tokens.Is(0, "savepoint") => new(StepKind.Save, NameAt(tokens, last)),
            SqlEffect.Begins => new(StepKind.Begin),
            SqlEffect.Commits when tokens.Is(0, "release") => new(StepKind.Release, NameAt(tokens, last)),
            SqlEffect.Commits => new(StepKind.Commit, Chains: chains),
            SqlEffect.RollsBack when goesToSavepoint => new(StepKind.RollbackTo, NameAt(tokens, last)),
            SqlEffect.RollsBack => new(StepKind.Rollback, Chains: chains),
            _ => new(StepKind.None),
        };
    }

    /// <summary>Describes a call of a <see cref="System.Data.Common.DbTransaction"/>.</summary>
    public static TransactionStep OfCall(SqlEffect effect, string? savepoint) => effect switch
    {
        SqlEffect.Begins => new(StepKind.Save, savepoint),
        SqlEffect.Commits => new(StepKind.Commit),
        SqlEffect.RollsBack => new(savepoint is null ? StepKind.Rollback : StepKind.RollbackTo, savepoint),
        _ => new(StepKind.Release, savepoint),
    };

    // SQLite takes a string literal for a name.
    private static string NameAt(SqlTokens tokens, int index) => tokens.IsName(index) ? tokens.Name(index) : tokens.Span(index).Trim('\'').ToString();
}
