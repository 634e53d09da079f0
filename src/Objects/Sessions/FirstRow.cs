namespace LobDriver.Objects;

/// <summary>Tells the Refs to a new object which row it got, even if that is deleted before they ask. A rollback takes the row away again.</summary>
internal sealed class FirstRow(PersistentObject owner)
{
    /// <summary>The object; null once its insert has been committed.</summary>
    public PersistentObject? Owner { get; private set; } = owner;

    /// <summary>Null while the object has no row.</summary>
    public (ObjectSession Session, Ref Key)? Place { get => field ?? Owner?.Place; set; }

    public void OnCommitted()
    {
        if (Owner?.FirstRow == this)
            Owner.FirstRow = null;
        Owner = null;
    }
}
