namespace LobDriver.ChunkFormat;

/// <summary>The fixed sizes of the format in docs/chunk-format.md.</summary>
internal static class ChunkLimits
{
    /// <summary>The version in a pointer and in a chunk.</summary>
    public const int Version = 1;

    /// <summary>The latest version of the tables, which brought retention.</summary>
    public const int TablesVersion = 2;

    /// <summary>The most bytes of a value in one chunk.</summary>
    public const int ChunkSize = 128 << 10;

    public const int MaxKeyIdBytes = 64;

    public const long MaxValueLength = 1L << 60;
}
