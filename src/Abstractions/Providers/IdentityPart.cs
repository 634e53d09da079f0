namespace LobDriver.Providers;

/// <summary>One of the values that identify a row.</summary>
/// <param name="select">Given the table's alias or name in a query, gives the expression that selects the value.</param>
/// <param name="column">A column that serves in place of the expression when the query selects it anyway.</param>
public sealed class IdentityPart(Func<string, string> select, ColumnInfo? column = null)
{
    /// <summary>A column that serves in place of the expression when the query selects it anyway.</summary>
    public ColumnInfo? Column { get; } = column;

    /// <summary>Whether RETURNING can give it. If not, the other parts must be enough to find a row that has just been written.</summary>
    public bool IsReturnable { get; init; } = true;

    /// <summary>Gives the expression that selects the value.</summary>
    public string Select(string qualifier) => select(qualifier);
}
