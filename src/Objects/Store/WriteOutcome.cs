using System.Runtime.CompilerServices;

namespace LobDriver.Objects;

/// <summary>What has become of one write to a store. Objects and LOBs ask it, so that undoing a write needs no list of them.</summary>
internal sealed class WriteOutcome
{
    private ConditionalWeakTable<StoredLob, StoredLob>? _origins;
    private WorkMark? _mark;
    private Action? _onMarksEnded;
    private WorkFate _fate;

    /// <summary>Whether the write is a transaction of its own.</summary>
    public bool CommitsAlone { get; init; }

    public WorkFate Fate => _mark?.Fate ?? _fate;

    public bool EndsWith(WriteOutcome other) => _mark is { } ours && other._mark is { } theirs && ours.EndsWith(theirs);

    public void AddOrigin(StoredLob stored, StoredLob origin)
    {
        _origins ??= [];
        _origins.Add(stored, origin);
    }

    /// <summary>Gives what a LOB was stored from, until that is committed.</summary>
    public StoredLob? OriginOf(StoredLob stored) => _origins is not null && _origins.TryGetValue(stored, out StoredLob? origin) ? origin : null;

    public void OnFailed() => _fate = WorkFate.RolledBack;

    public void OnCommitted() => (_fate, _origins) = (WorkFate.Committed, null);

    /// <summary>Leaves the outcome to the transaction around the write.</summary>
    public void OnJoined(LobConnection db)
    {
        // The driver holds the delegate weakly.
        _onMarksEnded = _origins is null ? null : OnMarksEnded;
        _mark = db.MarkWork(_onMarksEnded);
    }

    private void OnMarksEnded()
    {
        if (Fate is WorkFate.Committed or WorkFate.Unknown)
            _origins = null;
    }
}
