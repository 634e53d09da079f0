namespace LobDriver.Objects;

/// <summary>
/// The identity map, which is weak, so that a row has one object for as long as anyone holds that.
/// The cache itself holds the marked, the pinned and the most recently used.
/// </summary>
internal sealed class ObjectCache(int size)
{
    private const int MinPruneCount = 1024;

    private readonly Dictionary<(Type, Ref), WeakReference<PersistentObject>> _identities = [];
    private readonly Dictionary<PersistentObject, long> _held = new(ReferenceEqualityComparer.Instance);
    private readonly LinkedList<PersistentObject> _recent = [];
    private readonly Dictionary<PersistentObject, LinkedListNode<PersistentObject>> _places = new(ReferenceEqualityComparer.Instance);
    private int _pruneAt = MinPruneCount;
    private long _holds;

    public int Count => _held.Count + _recent.Count;

    /// <summary>In the order in which they came to be held.</summary>
    public IEnumerable<PersistentObject> Marked => _held.Where(entry => entry.Key.State != ObjectState.Clean).OrderBy(entry => entry.Value).Select(entry => entry.Key);

    /// <summary>The marked and the pinned, in no order.</summary>
    public IEnumerable<PersistentObject> Held => _held.Keys;

    /// <summary>Gives an object's place in the order of <see cref="Marked"/>, if it is held.</summary>
    public long? TurnOf(PersistentObject target) => _held.TryGetValue(target, out long turn) ? turn : null;

    /// <summary>Gives a held object the place that it once had.</summary>
    public void Requeue(PersistentObject target, long? turn)
    {
        if (turn is { } earlier && _held.ContainsKey(target))
            _held[target] = earlier;
    }

    public PersistentObject? Find(Type type, Ref key)
    {
        if (ListedUnder(type, key) is not { } found)
            return null;
        Review(found);
        return found;
    }

    /// <summary>Notes a use of an object, or a change of its row, mark or pins.</summary>
    public void Review(PersistentObject target)
    {
        if (target.Row is { } row && !IsListed(target))
            List(target, row.Key);
        if (_places.Remove(target, out LinkedListNode<PersistentObject>? place))
            _recent.Remove(place);
        if (target.PinCount > 0 || target.State != ObjectState.Clean)
        {
            _held.TryAdd(target, _holds);
            _holds++;
            return;
        }

        _held.Remove(target);
        _places[target] = _recent.AddFirst(target);
        if (_recent.Count > size)
        {
            _places.Remove(_recent.Last!.Value);
            _recent.RemoveLast();
        }
    }

    /// <summary>Takes an object from under its key, which is about to change.</summary>
    public void Unlist(PersistentObject target)
    {
        if (target.Row is { } row && IsListed(target))
            _identities.Remove((target.GetType(), row.Key));
    }

    public void Forget(PersistentObject target)
    {
        Unlist(target);
        _held.Remove(target);
        if (_places.Remove(target, out LinkedListNode<PersistentObject>? place))
            _recent.Remove(place);
    }

    private bool IsListed(PersistentObject target) => ReferenceEquals(ListedUnder(target.GetType(), target.Row!.Key), target);

    private PersistentObject? ListedUnder(Type type, Ref key)
    {
        if (!_identities.TryGetValue((type, key), out WeakReference<PersistentObject>? weak))
            return null;
        return weak.TryGetTarget(out PersistentObject? listed) ? listed : null;
    }

    private void List(PersistentObject target, Ref key)
    {
        if (_identities.Count >= _pruneAt)
        {
            foreach (var dead in _identities.Where(entry => !entry.Value.TryGetTarget(out _)))
                _identities.Remove(dead.Key);
            _pruneAt = Math.Max(MinPruneCount, _identities.Count * 2);
        }

        _identities[(target.GetType(), key)] = new(target);
    }
}
