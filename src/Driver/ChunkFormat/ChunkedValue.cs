using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>One version of a chunked value.</summary>
internal sealed record ChunkedValue(ChunkStore Store, ChunkKey Key, ChunkNode Root)
{
    public ValueHeader Header => Root.Header!;

    public long Length => Root.Length;

    public ChunkPointer Pointer => new(Store.Id, Key);
}
