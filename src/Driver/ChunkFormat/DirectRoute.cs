using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>The way to the chunks through the tables' own calls.</summary>
internal sealed class DirectRoute(ChunkTables tables) : ChunkRoute(tables);
