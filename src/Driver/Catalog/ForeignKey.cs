namespace LobDriver;

/// <summary>A reference from the rows of one table to those of another, or of the same.</summary>
/// <param name="Name">The name of the constraint, or null if the catalog keeps none.</param>
/// <param name="From">The referring columns.</param>
/// <param name="To">The referenced columns, each in the same place as its partner.</param>
/// <param name="OnUpdate">What a change of the referenced key does.</param>
/// <param name="OnDelete">What deleting the referenced row does.</param>
public sealed record ForeignKey(string? Name, KeyColumns From, KeyColumns To, ReferentialAction OnUpdate, ReferentialAction OnDelete);
