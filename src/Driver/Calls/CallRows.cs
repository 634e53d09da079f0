namespace LobDriver.Calls;

/// <summary>What becomes of the rows of a function that is called without outputs.</summary>
internal enum CallRows
{
    Streamed,
    Stored,
    Dropped,
}
