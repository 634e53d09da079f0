namespace LobDriver.Extensibility;

/// <summary>What has become of some work in a transaction.</summary>
public enum WorkFate
{
    /// <summary>Its transaction has not been seen to end.</summary>
    Pending,

    /// <summary>It is kept for good.</summary>
    Committed,

    /// <summary>It has been undone, with its transaction or back to a savepoint.</summary>
    RolledBack,

    /// <summary>Its transaction has ended where the driver could not see how.</summary>
    Unknown,
}
