namespace LobDriver;

/// <summary>What <see cref="ChunkedLobs.Verify"/> found. Each figure but the last counts chunks.</summary>
/// <param name="Damaged">Those whose checksum is wrong.</param>
/// <param name="Missing">Those that a row or another chunk refers to, and that are not there.</param>
/// <param name="Miscounted">Those whose count of references is wrong, or that nothing refers to. <see cref="ChunkedLobs.Vacuum"/> mends these.</param>
/// <param name="Chunks">All that are stored.</param>
/// <param name="StoredBytes">Their size.</param>
public sealed record ChunkReport(long Damaged, long Missing, long Miscounted, long Chunks, long StoredBytes)
{
    /// <summary>Whether nothing is wrong.</summary>
    public bool IsClean => Damaged + Missing + Miscounted == 0;
}
