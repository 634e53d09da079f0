namespace LobDriver;

/// <summary>How a LOB is opened.</summary>
public enum LobMode
{
    /// <summary>Writes are refused until the LOB is closed.</summary>
    ReadOnly,

    /// <summary>Writes are applied together when the LOB is closed.</summary>
    ReadWrite,
}
