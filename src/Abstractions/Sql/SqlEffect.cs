namespace LobDriver.Providers;

/// <summary>The most that a command may do to the connection, from least to most.</summary>
public enum SqlEffect
{
    /// <summary>It is a plain query.</summary>
    Reads,

    /// <summary>It may change data.</summary>
    Changes,

    /// <summary>It may also change the schema or a setting.</summary>
    ChangesSchema,

    /// <summary>It may begin a transaction or set a savepoint.</summary>
    Begins,

    /// <summary>It may commit.</summary>
    Commits,

    /// <summary>It may undo earlier work.</summary>
    RollsBack,
}
