namespace LobDriver;

/// <summary>Whether rows can be changed through a result set.</summary>
public enum ResultSetConcurrency
{
    /// <summary>They cannot.</summary>
    ReadOnly,

    /// <summary>They can. The query must read one table, row by row.</summary>
    Updatable,
}
