namespace LobDriver;

/// <summary>The order in which rows are expected to be read. It is a hint.</summary>
public enum FetchDirection
{
    /// <summary>First to last.</summary>
    Forward,

    /// <summary>Last to first.</summary>
    Reverse,

    /// <summary>Any.</summary>
    Unknown,
}
