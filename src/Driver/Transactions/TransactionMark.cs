using System.Transactions;
using LobDriver.Extensibility;

namespace LobDriver.Transactions;

/// <summary>A point in a transaction, which tells what has become of the work done just before it.</summary>
/// <param name="ambient">The transaction of System.Transactions, if that is what ends it.</param>
/// <param name="isInSight">Whether the transaction began where the driver could see it.</param>
internal sealed class TransactionMark(Transaction? ambient, bool isInSight)
{
    private WorkFate _fate;

    // An ambient transaction may end on any thread, so it is asked rather than listened to.
    public WorkFate Fate => _fate != WorkFate.Pending || ambient is null ? _fate : ambient.TransactionInformation.Status switch
    {
        TransactionStatus.Active => WorkFate.Pending,
        TransactionStatus.Committed => WorkFate.Committed,
        TransactionStatus.Aborted => WorkFate.RolledBack,
        _ => WorkFate.Unknown,
    };

    public bool IsAmbient => ambient is not null;

    /// <summary>Whether the work is pending, in a transaction whose end would show.</summary>
    public bool IsSurelyPending => isInSight && Fate == WorkFate.Pending;

    public void End(WorkFate fate) => _fate = fate;
}
