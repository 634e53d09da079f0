namespace LobDriver.Providers;

/// <summary>The name of a table, unquoted and folded as the catalog would spell it.</summary>
/// <param name="Schema">The schema, or null to search for the table as the database does.</param>
/// <param name="Name">The table.</param>
public readonly record struct SqlName(string? Schema, string Name)
{
    /// <summary>Gives the name as quoted SQL.</summary>
    public override string ToString() => Schema is null ? SqlSyntax.Quote(Name) : $"{SqlSyntax.Quote(Schema)}.{SqlSyntax.Quote(Name)}";
}
