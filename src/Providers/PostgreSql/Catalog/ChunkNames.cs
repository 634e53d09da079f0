namespace LobDriver.PostgreSql;

/// <summary>The names by which the catalog shows that a column is chunked.</summary>
internal static class ChunkNames
{
    /// <summary>What the name of a chunked column's trigger starts with. The column's id follows.</summary>
    public const string Prefix = "lobdriver_chunks_";
}
