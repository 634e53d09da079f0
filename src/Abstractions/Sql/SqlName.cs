namespace LobDriver.Providers;

/// <summary>The name of a table, unquoted and folded as the catalog would spell it.</summary>
/// <param name="Schema">The schema, or null to search for the table as the database does.</param>
/// <param name="Name">The table.</param>
public readonly record struct SqlName(string? Schema, string Name)
{
    /// <summary>For a routine's name of three parts, the first. <see cref="Schema"/> is then its package.</summary>
    public string? Outer { get; init; }

    internal IEnumerable<string> Parts => new[] { Outer, Schema, Name }.OfType<string>();

    /// <summary>Gives the name as standard SQL quotes it. <see cref="SqlSyntax.QuoteName(SqlName)"/> quotes it for one database.</summary>
    public override string ToString() => string.Join('.', Parts.Select(SqlSyntax.Quote));
}
