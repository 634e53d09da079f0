using LobDriver.Providers;

namespace LobDriver.Chunks;

/// <summary>A parameter that goes into a chunked column.</summary>
internal readonly record struct ChunkTarget(int Parameter, ChunkTables Tables, long ColumnId, bool IsText);
