namespace LobDriver.Providers;

/// <summary>The habits of an ADO.NET provider that the wrapper must keep, or work around.</summary>
public sealed class AdoTraits
{
    /// <summary>Whether other commands can run while a reader is open. If not, the driver first moves its rows to a spill.</summary>
    public bool ReadersShareConnection { get; init; }

    /// <summary>Whether a reader that shares the connection stays open when its command is disposed.</summary>
    public bool ReadersOutliveCommands { get; init; }

    /// <summary>Whether a command that only changes data gives the provider's own reader, because Entity Framework Core casts it.</summary>
    public bool WritesGiveOwnReader { get; init; }

    /// <summary>Whether a transaction object serves again once it has ended. The wrapper then answers for it: that it has ended, or been disposed.</summary>
    public bool ReusesTransactions { get; init; }

    /// <summary>Whether a failed statement aborts its transaction, after which a commit rolls back without a word.</summary>
    public bool FailuresAbortTransactions { get; init; }

    /// <summary>Whether a field's type is that of its value in the current row, or before that in the first.</summary>
    public bool TypesFollowValues { get; init; }
}
