namespace LobDriver.Chunks;

/// <summary>The most that an execution binds for a column.</summary>
internal enum BoundContent
{
    None,
    InMemory,
    Streamed,
}
