using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>A run of a value's bytes: a chunk, all that is under a node, or with no key a gap.</summary>
/// <param name="Key">The chunk or node.</param>
/// <param name="Length">The bytes of the value that it stands for. Text counts as UTF-16.</param>
/// <param name="IsHeld">Whether the writer has a reference to it, which passes to the node that takes it.</param>
internal readonly record struct ChunkEntry(ChunkKey Key, long Length, bool IsHeld = false)
{
    public bool IsGap => Key == default;

    public static ChunkEntry Gap(long length) => new(default, length);
}
