namespace LobDriver;

/// <summary>What the end of a transaction does to an open result set.</summary>
public enum ResultSetHoldability
{
    /// <summary>It stays open. Its unread rows move to a spill.</summary>
    HoldOverCommit,

    /// <summary>It is closed.</summary>
    CloseAtCommit,
}
