using LobDriver.Providers;

namespace LobDriver.Planning;

/// <summary>A FROM item whose rows can be found again.</summary>
/// <param name="Table">The table.</param>
/// <param name="Identity">Where the values of <see cref="TableInfo.Identity"/> are in the fetched row.</param>
internal sealed record RowSource(TableInfo Table, Index[] Identity);

/// <summary>A result column that is a column of an identified row.</summary>
/// <param name="Slot">Where it is in the fetched row.</param>
/// <param name="Source">Its row.</param>
/// <param name="Column">Its column.</param>
/// <param name="Label">The label that the caller expects.</param>
/// <param name="Length">Where its length is, if the slot holds only the head of the value.</param>
internal sealed record TracedColumn(Index Slot, RowSource Source, ColumnInfo Column, string Label, Index? Length);

/// <summary>The SQL to send for a query, and how to read its rows.</summary>
/// <param name="Statement">What is sent.</param>
/// <param name="SnapshotReason">Why a column that is not traced has no provable row.</param>
internal sealed record QueryPlan(SqlStatement Statement, string SnapshotReason)
{
    public IReadOnlyList<TableInfo> AssumedTables { get; init; } = [];

    public IReadOnlyList<TracedColumn> Traced { get; init; } = [];

    /// <summary>How many columns follow the caller's own.</summary>
    public int HiddenCount { get; init; }

    /// <summary>False if the plan rests on a name that the catalog did not have.</summary>
    public bool IsReusable { get; init; } = true;
}
