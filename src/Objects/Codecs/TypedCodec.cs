using System.Runtime.CompilerServices;

namespace LobDriver.Objects;

/// <summary>Maps a class's properties to attributes. Each value keeps its stored object, and with it any attributes that the class lacks.</summary>
internal sealed class TypedCodec<T> : IObjectCodec<T>, ILobReviewer
    where T : class, new()
{
    private readonly ConditionalWeakTable<T, StoredObject> _stored = [];
    private readonly TypedMember[] _members;
    private readonly TypedMember[] _lobMembers;

    public TypedCodec()
    {
        _members = [.. Properties.MappedOf(typeof(T)).Select(property => new TypedMember(typeof(T), property))];
        _lobMembers = Array.FindAll(_members, member => member.CanBeLob);
    }

    private T Initial => field ??= new T();

    public StoredObject? Find(T value) => _stored.TryGetValue(value, out StoredObject? stored) ? stored : null;

    public StoredObject Encode(T value)
    {
        if (value.GetType() != typeof(T))
            throw new LobDriverException(LobErrorCode.TypeMismatch, $"The extent of {typeof(T).Name} would lose what a {value.GetType().Name} adds. Use that class's own.");
        StoredObject stored = _stored.GetOrCreateValue(value);
        foreach (TypedMember member in _members)
        {
            object? given = member.Get(value);
            if (given is null && !member.CanBeNull && member.Get(Initial) is not null)
                throw new LobDriverException(LobErrorCode.NullValue, $"{member.Name} is null, and would come back with its initial value. Give it a value, or declare it nullable.");
            if (stored[member.Attribute] is not { } found || !member.IsReadAs(found, given))
                stored[member.Attribute] = given;
        }

        return stored;
    }

    public T Decode(StoredObject stored)
    {
        var value = new T();
        foreach (TypedMember member in _members)
        {
            // Absent is how null is stored. A property that cannot be null keeps its initial value.
            if (stored[member.Attribute] is { } found)
                Set(member, value, member.Read(found));
            else if (member.CanBeNull)
                member.Set(value, null);
        }

        _stored.Add(value, stored);
        return value;
    }

    public void OnLobsStored(StoredObject stored, T value)
    {
        foreach (TypedMember member in _lobMembers.Where(member => stored[member.Attribute] is StoredLob))
            Set(member, value, stored[member.Attribute]);
    }

    public void ReviewLobs()
    {
        if (_lobMembers.Length == 0)
            return;
        foreach ((T value, StoredObject stored) in _stored)
            EncodeLobs(value, stored);
    }

    private void Set(TypedMember member, T owner, object? value)
    {
        member.Set(owner, value);
        if (value is StoredLob { Source: null, ReviewOwner: null } lob)
            lob.ReviewOwner = ReviewerOf(owner);
    }

    private Func<StoredObject?> ReviewerOf(T owner) => () => EncodeLobs(owner, Find(owner)!);

    /// <summary>Gives a value's stored object the LOBs that its properties have now. Null means that it had them.</summary>
    private StoredObject? EncodeLobs(T value, StoredObject stored)
    {
        bool isChanged = false;
        foreach (TypedMember member in _lobMembers)
        {
            if (member.Get(value) is not StoredLob lob || stored[member.Attribute] == lob)
                continue;
            stored[member.Attribute] = lob;
            isChanged = true;
        }

        return isChanged ? stored : null;
    }
}
