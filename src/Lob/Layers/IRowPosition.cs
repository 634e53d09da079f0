namespace LobDriver.Lobs;

/// <summary>A result set's position.</summary>
internal interface IRowPosition
{
    /// <summary>Changes whenever the result set leaves a row.</summary>
    long Visit { get; }

    /// <summary>Whether the connection has changed nothing since the query ran.</summary>
    bool IsFresh { get; }
}
