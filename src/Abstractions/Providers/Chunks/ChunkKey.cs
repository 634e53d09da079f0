namespace LobDriver.Providers;

/// <summary>The key of a row of the chunk tables.</summary>
/// <param name="Lob">The value that it was written for, and by which the tables can be distributed.</param>
/// <param name="Chunk">Its number, which is never used again.</param>
public readonly record struct ChunkKey(long Lob, long Chunk);
