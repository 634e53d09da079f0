using System.Runtime.CompilerServices;
using LobDriver.Extensibility;

namespace LobDriver.Transactions;

/// <summary>A transaction's pending marks, and the savepoints that have been set since the first.</summary>
internal sealed class MarkStack
{
    private readonly List<TransactionMark> _marks = [];
    private readonly List<(string? Name, int MarksBefore)> _savepoints = [];

    // Weak, so that a long transaction keeps no listener in memory.
    private readonly ConditionalWeakTable<Action, object?> _listeners = [];

    public TransactionMark? First => _marks.Count > 0 ? _marks[0] : null;

    /// <summary>The last mark, if no savepoint can part its fate from that of what comes now.</summary>
    public TransactionMark? Current => _marks.Count > MarksBeforeLastSavepoint ? _marks[^1] : null;

    private int MarksBeforeLastSavepoint => _savepoints.Count > 0 ? _savepoints[^1].MarksBefore : 0;

    public TransactionMark Push(TransactionMark mark)
    {
        _marks.Add(mark);
        return mark;
    }

    public void AddListener(Action onEnded) => _listeners.TryAdd(onEnded, null);

    public void Save(string? name) => _savepoints.Add((name, _marks.Count));

    public void Release(string? name) => KeepSavepoints(Math.Max(PlaceOf(name), 0));

    public void RollbackTo(string? name)
    {
        // A savepoint that is not listed is older than every mark.
        int place = PlaceOf(name);
        KeepSavepoints(place + 1);
        EndFrom(place < 0 ? 0 : _savepoints[place].MarksBefore, WorkFate.RolledBack);
    }

    public void EndAll(WorkFate fate) => EndFrom(0, fate);

    private int PlaceOf(string? name) => _savepoints.FindLastIndex(savepoint => string.Equals(savepoint.Name, name, StringComparison.OrdinalIgnoreCase));

    private void KeepSavepoints(int count) => _savepoints.RemoveRange(count, _savepoints.Count - count);

    private void EndFrom(int first, WorkFate fate)
    {
        if (first == _marks.Count)
            return;
        foreach (TransactionMark mark in _marks.Skip(first))
            mark.End(fate);
        _marks.RemoveRange(first, _marks.Count - first);
        foreach ((Action onEnded, _) in _listeners)
            onEnded();
    }
}
