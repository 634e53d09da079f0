namespace LobDriver.Transactions;

/// <summary>What has become of some work in a transaction.</summary>
internal enum Fate
{
    Pending,
    Committed,
    RolledBack,

    /// <summary>The transaction has ended where the driver could not see how.</summary>
    Unknown,
}
