using LobDriver.Providers;

namespace LobDriver.Transactions;

/// <summary>The shared identities that the caller's transaction has changed. A rollback puts them back, or they would name whichever row takes the key next.</summary>
internal sealed class KeyChanges
{
    private const int MinPruneCount = 1024;

    private readonly List<(long Number, WeakReference<SqlValue[]> Shared, SqlValue[] Before)> _changes = [];
    private readonly List<(string Name, long Changes)> _savepoints = [];
    private long _count;
    private int _pruneAt = MinPruneCount;

    public void Add(SqlValue[] shared, SqlValue[] before)
    {
        // A forward pass leaves behind identities that no one holds.
        if (_changes.Count >= _pruneAt)
        {
            _changes.RemoveAll(change => !change.Shared.TryGetTarget(out _));
            _pruneAt = Math.Max(MinPruneCount, _changes.Count * 2);
        }

        _count++;
        _changes.Add((_count, new(shared), before));
    }

    /// <summary>Notes that a savepoint has been set, rolled back to or released.</summary>
    public void OnSavepoint(SqlEffect effect, string name)
    {
        if (effect == SqlEffect.Begins)
        {
            _savepoints.Add((name, _count));
            return;
        }

        int place = _savepoints.FindLastIndex(savepoint => savepoint.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (place < 0)
            return;
        if (effect == SqlEffect.RollsBack)
            UndoAfter(_savepoints[place].Changes);

        // A savepoint outlasts a rollback to it, but not its release.
        int kept = effect == SqlEffect.RollsBack ? place + 1 : place;
        _savepoints.RemoveRange(kept, _savepoints.Count - kept);
    }

    public void OnEnded(bool undone)
    {
        if (undone)
            UndoAfter(0);
        _changes.Clear();
        _savepoints.Clear();
    }

    private void UndoAfter(long number)
    {
        for (; _changes is [.., var last] && last.Number > number; _changes.RemoveAt(_changes.Count - 1))
        {
            if (last.Shared.TryGetTarget(out SqlValue[]? shared))
                last.Before.CopyTo(shared, 0);
        }
    }
}
