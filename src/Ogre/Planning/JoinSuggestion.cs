namespace LobDriver.Ogre;

/// <summary>The joins that one foreign key calls for.</summary>
/// <param name="From">The referring attributes.</param>
/// <param name="To">The referenced attributes, each in the same place as its partner.</param>
public sealed record JoinSuggestion(IReadOnlyList<string> From, IReadOnlyList<string> To);
