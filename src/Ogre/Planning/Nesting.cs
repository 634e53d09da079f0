namespace LobDriver.Ogre;

/// <summary>One entry of a mapping's <c>nest</c>.</summary>
/// <param name="Written">The attribute, as the mapping has it.</param>
/// <param name="Column">Its column, on the side that has many rows.</param>
/// <param name="ListName">The name of the list that holds them.</param>
internal sealed record Nesting(string Written, SourceColumn Column, string ListName);
