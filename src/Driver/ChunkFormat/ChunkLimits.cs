namespace LobDriver.ChunkFormat;

/// <summary>The fixed sizes of the format in docs/chunk-format.md.</summary>
internal static class ChunkLimits
{
    /// <summary>The version of the format that is written, and the latest that is read.</summary>
    public const int Version = 1;

    /// <summary>The most bytes of a value in one chunk.</summary>
    public const int ChunkSize = 128 << 10;

    public const int MaxKeyIdBytes = 64;

    public const long MaxValueLength = 1L << 60;
}
