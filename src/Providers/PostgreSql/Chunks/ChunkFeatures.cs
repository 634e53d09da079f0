namespace LobDriver.PostgreSql;

/// <summary>What has been added to the chunk tables, and how the current role stands to them.</summary>
[Flags]
internal enum ChunkFeatures
{
    None = 0,
    VersionTwo = 1,
    Tenants = 2,
    Shards = 4,
    ReadsAllChunks = 8,
}
