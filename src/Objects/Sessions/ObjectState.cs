namespace LobDriver.Objects;

/// <summary>What a flush would do with a <see cref="PersistentObject"/>.</summary>
public enum ObjectState
{
    /// <summary>Nothing: it has no row, and belongs to no session.</summary>
    Transient,

    /// <summary>Nothing.</summary>
    Clean,

    /// <summary>Insert its row.</summary>
    New,

    /// <summary>Write the members that differ from what was read.</summary>
    Modified,

    /// <summary>Delete its row.</summary>
    Deleted,
}
