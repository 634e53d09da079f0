using LobDriver.ChunkFormat;

namespace LobDriver.Chunks;

/// <summary>Where and how the new values of a chunked column are stored.</summary>
internal sealed record ChunkColumn(ChunkStore Store, ChunkedLobOptions Options);
