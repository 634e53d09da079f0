using LobDriver.Providers;

namespace LobDriver;

/// <summary>A table or view, with its names as the catalog spells them.</summary>
/// <param name="Schema">Its schema; on SQLite <c>main</c>, <c>temp</c> or the name of an attached database.</param>
/// <param name="Name">Its name.</param>
/// <param name="Kind">What it is.</param>
public sealed record CatalogTable(string Schema, string Name, TableKind Kind)
{
    /// <summary>The schema and name, quoted for use in SQL.</summary>
    public string QuotedName => new SqlName(Schema, Name).ToString();
}
