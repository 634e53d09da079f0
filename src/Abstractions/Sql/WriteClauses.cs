namespace LobDriver.Providers;

internal enum WriteVerb
{
    /// <summary>INSERT, or SQLite's REPLACE.</summary>
    Insert,
    Update,
    Merge,
}

/// <summary>An item of a list of columns.</summary>
/// <param name="Name">The name that it starts with, if it does.</param>
/// <param name="IsOneToken">False for a field or an element of a column.</param>
internal readonly record struct ListedColumn(string? Name, bool IsOneToken);

/// <summary>Values in the order of some columns: a row of an INSERT, or the right side of <c>(a, b) = (?, ?)</c>.</summary>
/// <param name="Columns">Null if the statement names none, and so means the table's.</param>
/// <param name="Values">The tokens of each value.</param>
internal sealed record WrittenRow(IReadOnlyList<ListedColumn>? Columns, IReadOnlyList<(int Start, int End)> Values);

/// <summary>An item of a SET clause.</summary>
/// <param name="Start">Its first token.</param>
/// <param name="End">The token after its last.</param>
/// <param name="Column">The column, if it has the form <c>column = value</c>.</param>
/// <param name="Row">The columns and values, if it has the form <c>(a, b) = (x, y)</c>.</param>
internal readonly record struct Assignment(int Start, int End, string? Column, WrittenRow? Row)
{
    /// <summary>The first token of the value for <see cref="Column"/>.</summary>
    public int ValueStart => Start + 2;
}

/// <summary>The SET clause of an UPDATE, of an upsert or of a branch of a MERGE.</summary>
/// <param name="Keyword">The word SET.</param>
/// <param name="End">The token after the clause.</param>
/// <param name="Assignments">Its items.</param>
internal sealed record SetClause(int Keyword, int End, IReadOnlyList<Assignment> Assignments);
