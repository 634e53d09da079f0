using System.Runtime.CompilerServices;
using LobDriver.Transactions;

namespace LobDriver.Objects;

/// <summary>What has become of one write to a store. Objects and LOBs ask it, so that undoing a write needs no list of them.</summary>
internal sealed class WriteOutcome : IMarkOwner
{
    private ConditionalWeakTable<StoredLob, StoredLob>? _origins;
    private TransactionMark? _mark;
    private Fate _fate;

    /// <summary>Whether the write is a transaction of its own.</summary>
    public bool CommitsAlone { get; init; }

    public Fate Fate => _mark?.Fate ?? _fate;

    public bool EndsWith(WriteOutcome other) => _mark is not null && _mark == other._mark;

    public void AddOrigin(StoredLob stored, StoredLob origin) => (_origins ??= []).Add(stored, origin);

    /// <summary>Gives what a LOB was stored from, until that is committed.</summary>
    public StoredLob? OriginOf(StoredLob stored) => _origins is not null && _origins.TryGetValue(stored, out StoredLob? origin) ? origin : null;

    public void OnFailed() => _fate = Fate.RolledBack;

    public void OnCommitted() => (_fate, _origins) = (Fate.Committed, null);

    /// <summary>Leaves the outcome to the transaction around the write.</summary>
    public void OnJoined(LobConnection db) => _mark = Work.Mark(db, _origins is null ? null : this);

    public void OnMarksEnded()
    {
        if (Fate is Fate.Committed or Fate.Unknown)
            _origins = null;
    }
}
