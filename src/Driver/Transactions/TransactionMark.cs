using System.Transactions;

namespace LobDriver.Transactions;

/// <summary>A point in a transaction, which tells what has become of the work done just before it.</summary>
/// <param name="ambient">The transaction of System.Transactions, if that is what ends it.</param>
/// <param name="isInSight">Whether the transaction began where the driver could see it.</param>
internal sealed class TransactionMark(Transaction? ambient, bool isInSight)
{
    private Fate _fate;

    // An ambient transaction may end on any thread, so it is asked rather than listened to.
    public Fate Fate => _fate != Fate.Pending || ambient is null ? _fate : ambient.TransactionInformation.Status switch
    {
        TransactionStatus.Active => Fate.Pending,
        TransactionStatus.Committed => Fate.Committed,
        TransactionStatus.Aborted => Fate.RolledBack,
        _ => Fate.Unknown,
    };

    public bool IsAmbient => ambient is not null;

    /// <summary>Whether the work is pending, in a transaction whose end would show.</summary>
    public bool IsSurelyPending => isInSight && Fate == Fate.Pending;

    public void End(Fate fate) => _fate = fate;
}
