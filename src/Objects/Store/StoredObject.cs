namespace LobDriver.Objects;

/// <summary>
/// An object without a class: attributes by name. A value is a <see cref="long"/>, <see cref="double"/>, <see cref="decimal"/>, <see cref="bool"/>,
/// <see cref="string"/>, <see cref="DateOnly"/>, <see cref="DateTime"/>, <see cref="DateTimeOffset"/>, <see cref="StoredLob"/> or <see cref="LobDriver.Ref"/>.
/// </summary>
/// <remarks>It is a copy in memory, which <see cref="Extent{T}.Save"/> writes back.</remarks>
public sealed class StoredObject
{
    private Placement? _placement;

    // The stored LOBs that its attributes have had, which other objects may have been given.
    private List<StoredLob>? _formerLobs;

    /// <summary>Its id; 0 until it is added.</summary>
    public long Id => Placement?.Id ?? 0;

    /// <summary>Its schema; null until it is added.</summary>
    public string? Schema => Placement?.Schema;

    /// <summary>A pointer to it; null until it is added.</summary>
    public Ref? Ref => Id == 0 ? null : StoreTables.RefOf(Id);

    /// <summary>The attributes that it has, in order.</summary>
    public IReadOnlyDictionary<string, object> Attributes => Values;

    internal OrderedDictionary<string, object> Values { get; init; } = [];

    /// <summary>Null until it is added, and again if that is undone.</summary>
    internal Placement? Placement { get => Placement.Standing(_placement); init => _placement = value; }

    internal StoreCore? Store => Placement?.Store;

    internal IEnumerable<StoredLob> Lobs => Values.Values.OfType<StoredLob>();

    internal IEnumerable<StoredLob> KnownLobs => Lobs.Union(_formerLobs ?? []);

    internal bool HasLobs
    {
        get
        {
            foreach (object value in Values.Values)
            {
                if (value is StoredLob)
                    return true;
            }

            return false;
        }
    }

    /// <summary>
    /// An attribute, or null if it is absent. Other numbers are widened. A stream, reader, Blob, Clob or byte array becomes a LOB,
    /// a stored object or collection its Ref, and a Guid, time of day, time span or enum its text.
    /// </summary>
    public object? this[string attribute]
    {
        get => Values.GetValueOrDefault(attribute);
        set
        {
            object? normal = StoredValues.Normalize(value, StoreNames.Check(attribute, nameof(attribute)));
            (normal as StoredLob)?.Original?.AddBorrower(this);
            if (_placement is not null && this[attribute] is StoredLob { Source: null } former && former != normal)
            {
                _formerLobs ??= [];
                _formerLobs.Add(former);
            }

            if (normal is not null)
                Values[attribute] = normal;
            else
                Values.Remove(attribute);
        }
    }

    /// <summary>Gives an attribute as a type, or the type's default if it is absent. One that does not fit is <see cref="LobErrorCode.TypeMismatch"/>.</summary>
    public T? Get<T>(string attribute) => this[attribute] is { } value ? (T)StoredValues.Convert(value, typeof(T), attribute) : default;

    /// <summary>Notes an addition or a save, which holds unless its write is undone.</summary>
    internal void OnWritten(StoreCore store, string schema, long id, long version, WriteOutcome write)
    {
        // Until a commit, a retry may drop a former LOB again.
        _formerLobs?.RemoveAll(former => write.Fate == WorkFate.Committed || !former.HasBorrowers);
        _placement = new Placement(store, schema, id, version) { Write = write, Earlier = Placement?.Trimmed() };
    }
}
