namespace LobDriver.Objects;

/// <summary>Takes back the flushes of one rollback, and mends the members that point to what those had written.</summary>
internal sealed class FlushUndo(ObjectSession session)
{
    private readonly List<PersistentObject> _undone = [];
    private readonly Dictionary<(Type Class, Ref Key), PersistentObject> _lostRows = [];
    private readonly Dictionary<Type, Member[]> _unmapped = [];

    // From a locator of a written value, by instance, to what was written.
    private readonly Dictionary<object, object?> _sources = new(ReferenceEqualityComparer.Instance);

    /// <summary>Undoes one object's part in a flush. The latest must come first.</summary>
    public void Undo(FlushedObject flushed)
    {
        if (flushed.After is { } after)
        {
            NoteSources(after, flushed.Members);
            if (flushed.Target.Row is { } refreshed)
                NoteSources(refreshed, flushed.Members);
            if (flushed.Before is null)
                _lostRows.TryAdd((after.Map.Type, after.Key), flushed.Target);
        }

        flushed.Undo();
        _undone.Add(flushed.Target);
    }

    public void MendMembers()
    {
        foreach (PersistentObject target in _undone.Union<PersistentObject>(session.Cache.Held, ReferenceEqualityComparer.Instance).ToArray())
        {
            foreach ((int place, Member member) in MembersOf(target).Index())
            {
                object? value = member.Get(target);
                if (!ReferenceEquals(value, target.Row?.Values[place]))
                    Mend(target, member, value);
            }
        }
    }

    // A new object's class may not have been mapped yet, and a rollback is no time to ask the catalog.
    private IReadOnlyList<Member> MembersOf(PersistentObject target)
    {
        if (target.Row is { } row)
            return row.Map.Members;
        Type type = target.GetType();
        if (!_unmapped.ContainsKey(type))
            _unmapped[type] = [.. Properties.MappedOf(type).Select(property => new Member(property, [], null))];
        return _unmapped[type];
    }

    private void NoteSources(RowImage row, object?[] written)
    {
        foreach (int place in row.Map.LobPlaces)
        {
            if (row.Values[place] is { } locator && !ReferenceEquals(locator, written[place]))
                _sources.TryAdd(locator, written[place]);
        }
    }

    private void Mend(PersistentObject target, Member member, object? value)
    {
        if (value is Lob && _sources.ContainsKey(value))
            member.Set(target, FirstSourceOf(value));

        // The key may go to another row, and the object get another key.
        if (value is IObjectRef { Target: { } key } && _lostRows.TryGetValue((member.Property.PropertyType.GenericTypeArguments[0], key), out PersistentObject? unstored))
            member.Set(target, Activator.CreateInstance(member.Property.PropertyType, unstored));
    }

    private object? FirstSourceOf(object? value)
    {
        while (value is not null && _sources.TryGetValue(value, out object? source))
            value = source;
        return value;
    }
}
