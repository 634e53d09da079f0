using static System.FormattableString;

namespace LobDriver;

/// <summary>What <see cref="ChunkedLobs.Verify"/> found. Each figure but the last counts chunks.</summary>
/// <param name="Damaged">Those whose checksum is wrong.</param>
/// <param name="Missing">Those that a row or another chunk refers to, and that are not there.</param>
/// <param name="Miscounted">Those whose count of references is wrong, or that nothing refers to. <see cref="ChunkedLobs.Vacuum"/> mends these.</param>
/// <param name="Chunks">All that are stored.</param>
/// <param name="StoredBytes">Their size.</param>
public sealed record ChunkReport(long Damaged, long Missing, long Miscounted, long Chunks, long StoredBytes)
{
    /// <summary>What is wrong with columns, or worth knowing of them. Faults come first.</summary>
    public IReadOnlyList<ChunkFinding> Findings { get; internal init; } = [];

    /// <summary>Whether nothing is wrong.</summary>
    public bool IsClean => Damaged + Missing + Miscounted == 0 && !Findings.Any(finding => finding.IsFault);

    private (long, long, long, long, long) Figures => (Damaged, Missing, Miscounted, Chunks, StoredBytes);

    /// <summary>Whether the figures and the findings are the same.</summary>
    public bool Equals(ChunkReport? other) => other is not null && Figures == other.Figures && Findings.SequenceEqual(other.Findings);

    /// <inheritdoc/>
    public override int GetHashCode() => Figures.GetHashCode();

    /// <summary>Gives the figures, and then a sentence or two for each finding.</summary>
    public override string ToString()
    {
        string figures = Invariant($"Damaged = {Damaged}, Missing = {Missing}, Miscounted = {Miscounted}, Chunks = {Chunks}, StoredBytes = {StoredBytes}, IsClean = {IsClean}");
        return $"{nameof(ChunkReport)} {{ {figures} }}" + string.Concat(Findings.Select(finding => $" {finding}"));
    }
}
