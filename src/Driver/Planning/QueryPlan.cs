using LobDriver.Providers;

namespace LobDriver.Planning;

/// <summary>A FROM item whose rows can be found again.</summary>
/// <param name="Table">The table.</param>
/// <param name="Identity">Where the values of <see cref="TableInfo.Identity"/> are in the fetched row; none if no column needs them.</param>
internal sealed record RowSource(TableInfo Table, Index[] Identity);

/// <summary>A result column that is a column of a table.</summary>
/// <param name="Slot">Where it is in the fetched row.</param>
/// <param name="Source">Its row.</param>
/// <param name="Column">Its column.</param>
/// <param name="Label">The label that the caller expects.</param>
/// <param name="Length">Where its length is, if the slot holds only the head of the value.</param>
internal sealed record TracedColumn(Index Slot, RowSource Source, ColumnInfo Column, string Label, Index? Length);

/// <summary>A fetched value that shows whether the row has changed.</summary>
/// <param name="Slot">Where it is in the fetched row.</param>
/// <param name="Sql">The expression that selects it.</param>
/// <param name="Column">The column that it stands for, or null for the row's version.</param>
internal sealed record Witness(Index Slot, string Sql, ColumnInfo? Column);

/// <summary>How to reach the one table row behind each result row.</summary>
/// <param name="Source">The table, and the identity of its rows.</param>
/// <param name="From">The table as a FROM item, with the query's alias.</param>
/// <param name="Qualifier">The SQL that qualifies its columns.</param>
/// <param name="Select">The query up to its FROM keyword.</param>
/// <param name="SelectParameters">How many parameters that part has.</param>
/// <param name="Windowed">The ordinals of the expressions that may depend on other rows, so that reading one row again cannot renew them.</param>
/// <param name="Witnesses">The values that show a change.</param>
internal sealed record BaseRow(RowSource Source, string From, string Qualifier, string Select, int SelectParameters, int[] Windowed, Witness[] Witnesses)
{
    /// <summary>The WINDOW clause that the select list needs, if any.</summary>
    public string WindowClause { get; init; } = "";
}

/// <summary>The SQL to send for a query, and how to read its rows.</summary>
/// <param name="Statement">What is sent.</param>
/// <param name="SnapshotReason">Why a column that is not traced has no provable row.</param>
internal sealed record QueryPlan(SqlStatement Statement, string SnapshotReason)
{
    public const string NoOwner = "the column is an expression, or comes from a view, a subquery or a table whose rows cannot be identified";

    /// <summary>For rows that come from no statement of their own.</summary>
    public static QueryPlan OfStoredRows { get; } = new(SqlStatement.Parse("SELECT", new SqlSyntax())[0], "");

    /// <summary>The query as the caller wrote it.</summary>
    public SqlStatement Written { get; init; } = Statement;

    public IReadOnlyList<TableInfo> AssumedTables { get; init; } = [];

    /// <summary>Each name that was looked up, and the description that it gave.</summary>
    public (SqlName Name, TableInfo Table)[] Lookups { get; init; } = [];

    public IReadOnlyList<TracedColumn> Traced { get; init; } = [];

    /// <summary>The names by which columns may be qualified in a label such as <c>table.column</c>.</summary>
    public IReadOnlyList<(Index Slot, string Qualifier)> Qualifiers { get; init; } = [];

    /// <summary>Set if it was asked for and the query reads one table, row by row.</summary>
    public BaseRow? BaseRow { get; init; }

    /// <summary>Why there is no <see cref="BaseRow"/>.</summary>
    public string NoBaseRowReason { get; init; } = SnapshotReason;

    /// <summary>How many columns follow the caller's own.</summary>
    public int HiddenCount { get; init; }

    /// <summary>Whether pointers to chunks read as they are, as they did in the provider's reader that these rows come from.</summary>
    public bool ShowsPointers { get; init; }

    /// <summary>False if the plan rests on a name that the catalog did not have.</summary>
    public bool IsReusable { get; init; } = true;
}
