namespace LobDriver.Sqlite;

/// <summary>The names by which the schema shows that a column is chunked.</summary>
internal static class ChunkNames
{
    /// <summary>What the names of a chunked column's index and triggers start with. The column's id follows.</summary>
    public const string Prefix = "lobdriver_chunks_";
}
