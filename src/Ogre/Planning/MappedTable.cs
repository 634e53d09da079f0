namespace LobDriver.Ogre;

/// <summary>A table or view in a mapping.</summary>
/// <param name="Name">Its name, in any letter case.</param>
public sealed record MappedTable(string Name)
{
    /// <summary>Its schema in the database; null to search for it.</summary>
    public string? Schema { get; init; }

    /// <summary>The name by which the mapping knows it, so that it can occur twice; null for its own.</summary>
    public string? Alias { get; init; }

    /// <summary>Where the canvas shows it.</summary>
    public (int X, int Y)? At { get; init; }
}
