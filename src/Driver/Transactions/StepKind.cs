namespace LobDriver.Transactions;

/// <summary>What a statement or a call does to the transaction.</summary>
internal enum StepKind
{
    None,
    Begin,
    Save,
    Release,
    RollbackTo,
    Commit,
    Rollback,
}
