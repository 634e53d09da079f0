namespace LobDriver.Objects;

/// <summary>
/// An object that stands for a row of one of your tables. The class names the table, and each public property that can be set a column,
/// unless <c>[Table]</c>, <c>[Column]</c>, <c>[ForeignKey]</c> or <c>[NotMapped]</c> say otherwise.
/// </summary>
/// <remarks>It shares its connection's rule of one caller at a time.</remarks>
public abstract class PersistentObject
{
    private WorkMark? _lock;

    /// <summary>The session that it belongs to; null while it is transient.</summary>
    public ObjectSession? Session => Settled.Home;

    /// <summary>What a flush would do with it.</summary>
    public ObjectState PersistentState => Settled.State;

    /// <summary>How many times it is pinned.</summary>
    public int PinCount { get; internal set; }

    /// <summary>Whether <see cref="Lock"/> has locked its row in the current transaction.</summary>
    public bool IsLocked => Session is not null && _lock is { IsSurelyPending: true };

    internal ObjectSession? Home { get; set; }

    internal ObjectState State { get; private set; }

    /// <summary>The journal that has, or had, a flush of it.</summary>
    internal FlushJournal? Journal { get; set; }

    /// <summary>Whether it is new because a rollback has taken its row.</summary>
    internal bool HasLostRow { get; set; }

    /// <summary>Itself, after catching up with an ambient transaction, which ends without a word.</summary>
    internal PersistentObject Settled
    {
        get
        {
            Journal?.Settle();
            return this;
        }
    }

    internal (ObjectSession Session, Ref Key)? Place => Row is null ? null : (Home!, Row.Key);

    /// <summary>Its row as it was last read; null while it has none.</summary>
    internal RowImage? Row { get; set; }

    /// <summary>What Refs to it go by until its insert is committed.</summary>
    internal FirstRow? FirstRow { get; set; }

    private ObjectSession Owner => Session ?? throw new InvalidOperationException($"This {GetType().Name} is transient. Add it to an ObjectSession first.");

    private ObjectSession OwnerOfRow => Settled.Row is not null || HasLostRow ? Owner : throw new InvalidOperationException($"This {GetType().Name} has no row. Add it to an ObjectSession, and flush it first.");

    /// <summary>Gives a pointer to its row, or null while it has none.</summary>
    public Ref? GetRef() => Settled.Row?.Key;

    /// <summary>Keeps it in the session's cache, however full that is, until it is unpinned as often.</summary>
    public void Pin()
    {
        ObjectSession owner = Owner;
        PinCount++;
        owner.Cache.Review(this);
    }

    /// <summary>Takes back one pin, or with <paramref name="reset"/> all.</summary>
    public void Unpin(bool reset = false)
    {
        if (!reset && PinCount == 0)
            throw new InvalidOperationException("The object is not pinned.");
        PinCount = reset ? 0 : PinCount - 1;
        Session?.Cache.Review(this);
    }

    /// <summary>Has the next flush write its changed members. A change without this is not written.</summary>
    public void MarkModified() => Mark(PersistentState switch
    {
        ObjectState.Deleted => throw new InvalidOperationException("The object is marked as deleted. Call Unmark first."),
        ObjectState.New => ObjectState.New,
        _ => ObjectState.Modified,
    });

    /// <summary>Has the next flush delete its row. A new object just becomes transient.</summary>
    public void MarkDeleted() => Mark(PersistentState == ObjectState.New ? ObjectState.Transient : ObjectState.Deleted);

    /// <summary>Takes back any mark. Its members keep their values, and a new object becomes transient.</summary>
    public void Unmark() => Mark(PersistentState == ObjectState.New ? ObjectState.Transient : ObjectState.Clean);

    /// <summary>Writes it as it is marked, with the new objects that it refers to. If its row has changed since it was read, that is a <see cref="LobErrorCode.Conflict"/>.</summary>
    public void Flush() => IoMode.Result(Owner.FlushAsync([this], IoMode.Sync));

    /// <inheritdoc cref="Flush()"/>
    public Task FlushAsync(CancellationToken cancellationToken = default) => Owner.FlushAsync([this], IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads its row again, and drops its changes and marks. If the row is gone, that is <see cref="LobErrorCode.RowGone"/>, and it becomes transient.</summary>
    public void Refresh() => IoMode.Result(OwnerOfRow.RefreshAsync(this, IoMode.Sync));

    /// <inheritdoc cref="Refresh()"/>
    public Task RefreshAsync(CancellationToken cancellationToken = default) => OwnerOfRow.RefreshAsync(this, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Locks its row until the transaction ends. A clean object is read again; a marked one whose row has changed is a <see cref="LobErrorCode.Conflict"/>.</summary>
    /// <remarks>Without <c>wait</c>, a row that is locked already is <see cref="LobErrorCode.Locked"/> at once. The transaction goes on.</remarks>
    public void Lock(bool wait = true) => IoMode.Result(LockAsync(wait, IoMode.Sync));

    /// <inheritdoc cref="Lock(bool)"/>
    public Task LockAsync(bool wait = true, CancellationToken cancellationToken = default) => LockAsync(wait, IoMode.Async(cancellationToken)).AsTask();

    internal void Mark(ObjectState state)
    {
        ObjectSession owner = Owner;
        State = state;
        HasLostRow &= state == ObjectState.New;
        if (state == ObjectState.Transient)
        {
            // The Refs that it has so far stay with the row that is gone.
            if (Row is not null)
                FirstRow = null;
            owner.Cache.Forget(this);
            (Home, Row, PinCount, _lock) = (null, null, 0, null);
        }
        else
        {
            owner.Cache.Review(this);
        }
    }

    private async ValueTask LockAsync(bool wait, IoMode io)
    {
        await OwnerOfRow.LockAsync(this, wait, io).ConfigureAwait(false);

        // An earlier lock outlasts a rollback to a savepoint between the two.
        if (!IsLocked)
            _lock = Owner.Connection.MarkWork();
    }
}
