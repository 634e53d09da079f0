namespace LobDriver.Providers;

/// <summary>An ordinary column that may hold pointers.</summary>
/// <param name="Table">Its table.</param>
/// <param name="Column">Its name.</param>
/// <param name="Query">Gives the text of each pointer in it as <c>pointer</c>, and as <c>is_whole</c> 1 if that is the whole value and else 0.</param>
/// <param name="Obstacle">Why the query would fail or miss rows, as a clause that follows "because"; null if it sees them all.</param>
public readonly record struct PointerPlace(SqlName Table, string Column, string Query, string? Obstacle);
