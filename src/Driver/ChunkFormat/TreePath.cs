using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>The way down a tree to one byte.</summary>
/// <param name="Steps">Each node and the index taken in it, from height 1 up.</param>
/// <param name="Skip">The byte's offset in the entry at the bottom.</param>
internal sealed record TreePath((ChunkNode Node, int Index)[] Steps, long Skip)
{
    /// <summary>The keys of those nodes, from the root down.</summary>
    public required IReadOnlyList<ChunkKey> Trail { get; init; }

    public ChunkEntry Entry => Steps[0].Node.Entries[Steps[0].Index];

    /// <summary>The entries of the bottom node, up to and including the path's own.</summary>
    public ReadOnlySpan<ChunkEntry> EntriesSoFar => Steps[0].Node.Entries.AsSpan(0, Steps[0].Index + 1);

    /// <summary>The length of an entry that is no gap.</summary>
    public int DataLength => Entry.Length <= ChunkLimits.ChunkSize ? (int)Entry.Length : throw ChunkErrors.Damaged(Entry.Key, "its node gives it an impossible length");

    /// <summary>Gives the way to the first byte of an earlier entry of the bottom node.</summary>
    public TreePath Back(int entries) => this with { Steps = [(Steps[0].Node, Steps[0].Index - entries), .. Steps[1..]], Skip = 0 };
}
