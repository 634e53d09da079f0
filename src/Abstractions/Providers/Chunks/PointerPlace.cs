namespace LobDriver.Providers;

/// <summary>An ordinary column that may hold pointers.</summary>
public sealed class PointerPlace(SqlName table, string column, string query, string? obstacle)
{
    /// <summary>Its table.</summary>
    public SqlName Table { get; } = table;

    /// <summary>Its name.</summary>
    public string Column { get; } = column;

    /// <summary>Gives the text of each pointer in it as <c>pointer</c>, and as <c>is_whole</c> 1 if that is the whole value and else 0.</summary>
    public string Query { get; } = query;

    /// <summary>Why the query would fail or miss rows, as a clause that follows "because"; null if it sees them all.</summary>
    public string? Obstacle { get; } = obstacle;
}
