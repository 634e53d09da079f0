using LobDriver.Catalog;

namespace LobDriver;

/// <summary>One end of a foreign key.</summary>
/// <param name="Schema">The table's schema.</param>
/// <param name="Table">The table's name.</param>
/// <param name="Columns">The columns in key order.</param>
public sealed record KeyColumns(string Schema, string Table, IReadOnlyList<string> Columns)
{
    /// <summary>The columns in key order.</summary>
    public IReadOnlyList<string> Columns { get; } = new NameList(Columns);
}
