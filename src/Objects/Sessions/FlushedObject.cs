namespace LobDriver.Objects;

/// <summary>What one flush did to one object, and the way back.</summary>
internal sealed class FlushedObject
{
    private readonly ObjectSession _session;
    private readonly ObjectState _state;
    private readonly int _pins;
    private readonly long? _turn;
    private readonly FirstRow? _firstRow;

    /// <summary>Notes an object as it is before the flush changes it. <paramref name="after"/> is null for a deletion.</summary>
    public FlushedObject(ObjectSession session, PersistentObject target, RowImage? after)
    {
        (_session, Target, Before, After) = (session, target, target.Row, after);
        (_state, _pins, _turn) = (target.State, target.PinCount, session.Cache.TurnOf(target));
        Members = after is null ? [] : [.. after.Map.Members.Select(member => member.Get(target))];
        if (Before is not null)
            return;
        target.FirstRow ??= new FirstRow(target);
        _firstRow = target.FirstRow;
    }

    public PersistentObject Target { get; }

    /// <summary>Null for an insert.</summary>
    public RowImage? Before { get; }

    /// <summary>Null for a deletion.</summary>
    public RowImage? After { get; }

    /// <summary>The members' values that were written.</summary>
    public object?[] Members { get; }

    public ClassMap Map => (After ?? Before!).Map;

    public void OnCommitted()
    {
        _firstRow?.OnCommitted();
        _session.Lobs.FreeCopies(Members);
    }

    /// <summary>Marks the object again, and keeps what has been done to it since. Later flushes must have been undone.</summary>
    public void Undo()
    {
        _firstRow?.Place = null;
        foreach (Lob locator in Before?.Values.OfType<Lob>() ?? [])
            _session.Lobs.OnRestored(locator);
        if (After is null)
            UndoDeletion();
        else if (Target.Home == _session && Target.Row is { } row)
            UndoWrite(row);
    }

    private void UndoDeletion()
    {
        bool isAddedAgain = Target.Home == _session && Target.State == ObjectState.New;
        if (Target.Home is not null && !isAddedAgain)
            return;
        (Target.Home, Target.PinCount) = (_session, Math.Max(Target.PinCount, _pins));
        Restore(isAddedAgain ? ObjectState.Modified : ObjectState.Deleted);
    }

    private void UndoWrite(RowImage row)
    {
        // This takes back what the database gave: generated keys, defaults, and locators.
        foreach ((int place, Member member) in row.Map.Members.Index())
        {
            if (!row.IsChanged(Target, place))
                member.Set(Target, Members[place]);
        }

        if (Before is not null)
        {
            Restore(Target.State == ObjectState.Deleted ? ObjectState.Deleted : ObjectState.Modified);
            return;
        }

        // An object that only a Ref brought into the flush is found that way again.
        Restore(Target.State switch
        {
            ObjectState.Deleted => ObjectState.Transient,
            ObjectState.Clean => _state,
            _ => ObjectState.New,
        });
        Target.FirstRow = _firstRow;
        Target.HasLostRow = Target.State == ObjectState.New;
    }

    private void Restore(ObjectState state)
    {
        _session.Cache.Unlist(Target);
        Target.Row = Before;
        Target.Mark(state);
        _session.Cache.Requeue(Target, _turn);
    }
}
