namespace LobDriver.Providers;

/// <summary>A chunk to store.</summary>
/// <param name="Key">Its key. If the LOB part is negative the key comes from the content, so the chunk may be there already.</param>
/// <param name="Data">Its stored form.</param>
/// <param name="Height">0 for data, and else one more than that of its children; at most <see cref="ChunkTables.MaxHeight"/>.</param>
/// <param name="Children">The chunks that it refers to, as the JSON <c>[[lob, chunk], …]</c>; null for data.</param>
public readonly record struct NewChunk(ChunkKey Key, ReadOnlyMemory<byte> Data, int Height, string? Children)
{
    /// <summary>The root and branches of the older version from which it takes children; null if it takes none.</summary>
    public IReadOnlyCollection<ChunkKey>? Trail { get; init; }
}
