using static System.FormattableString;

namespace LobDriver;

/// <summary>Something that <see cref="ChunkedLobs.Verify"/> found in one column. It is immutable.</summary>
public sealed record ChunkFinding
{
    internal ChunkFinding(ChunkFindingKind kind, string? schema, string table, string column, string? keyId) =>
        (Kind, Schema, Table, Column, KeyId) = (kind, schema, table, column, keyId);

    /// <summary>What was found.</summary>
    public ChunkFindingKind Kind { get; }

    /// <summary>The table's schema.</summary>
    public string? Schema { get; }

    /// <summary>The table's name.</summary>
    public string Table { get; }

    /// <summary>The column's name.</summary>
    public string Column { get; }

    /// <summary>The key, if the finding is about one.</summary>
    public string? KeyId { get; }

    /// <summary>How many distinct values it concerns; 0 if it is about the column itself.</summary>
    public long Count { get; internal init; }

    /// <summary>Whether values are lost or at risk.</summary>
    public bool IsFault => Kind <= ChunkFindingKind.DisabledTriggers;

    private string Values => Count == 1 ? "1 value" : Invariant($"{Count:N0} values");

    /// <summary>Says what was found, and what to do about it.</summary>
    public override string ToString() => $"{Table}.{Column} " + Kind switch
    {
        ChunkFindingKind.LostValues => $"has lost {Values}. Restore the chunk tables from a backup, or replace the pointers.",
        ChunkFindingKind.UnprotectedCopies => $"is not chunked, and points to {Values} that it does not keep. Give the source a Retention, or if the pointers are whole values call ConvertToChunked on it.",
        ChunkFindingKind.FormerKey => $"has {Values} under the former key '{KeyId}'. Call ConvertToChunked on it with the new key before you retire that one.",
        ChunkFindingKind.DisabledTriggers => "has triggers that are or were disabled, so no value is freed. Enable them, and run Vacuum as the table's owner.",
        ChunkFindingKind.RetainedCopies => $"is not chunked, and points to {Values} that retention keeps.",
        ChunkFindingKind.OtherKey => $"has {Values} under the key '{KeyId}', which it does not name. Keep that key, or call ConvertToChunked with the column's.",
        _ => "was not searched for pointers, because this role cannot see all its rows.",
    };
}
