using LobDriver.Providers;

namespace LobDriver;

/// <summary>A table or view, with its names as the catalog spells them.</summary>
/// <param name="Schema">Its schema; on SQLite <c>main</c>, <c>temp</c> or the name of an attached database.</param>
/// <param name="Name">Its name.</param>
/// <param name="Kind">What it is.</param>
public sealed record CatalogTable(string Schema, string Name, TableKind Kind)
{
    /// <summary>The schema and name, quoted for use in SQL.</summary>
    public string QuotedName => Syntax?.QuoteName(new SqlName(Schema, Name)) ?? new SqlName(Schema, Name).ToString();

    /// <summary>How its database quotes, which is no part of its value.</summary>
    internal SqlSyntax? Syntax { get; init; }

    /// <inheritdoc/>
    public bool Equals(CatalogTable? other) => other is not null && (Schema, Name, Kind) == (other.Schema, other.Name, other.Kind);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Schema, Name, Kind);
}
