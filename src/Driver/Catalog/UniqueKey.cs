using LobDriver.Catalog;

namespace LobDriver;

/// <summary>Columns in which no two rows agree: a primary key, a unique constraint or a unique index.</summary>
/// <param name="Name">The name of the constraint or index, or null if the catalog keeps none.</param>
/// <param name="Columns">The columns in key order.</param>
/// <param name="IsPrimary">Whether it is the primary key.</param>
public sealed record UniqueKey(string? Name, IReadOnlyList<string> Columns, bool IsPrimary)
{
    /// <summary>The columns in key order.</summary>
    public IReadOnlyList<string> Columns { get; } = new NameList(Columns);
}
