namespace LobDriver.Ogre;

/// <summary>Attributes of one schema that have the same name, in any letter case.</summary>
/// <param name="Schema">The schema.</param>
/// <param name="Name">The name.</param>
/// <param name="Attributes">The attributes, as <c>Table.Column</c>.</param>
public sealed record NameConflict(string Schema, string Name, IReadOnlyList<string> Attributes);
