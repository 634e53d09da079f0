namespace LobDriver.Ogre;

/// <summary>A comparison of an attribute with one constant or attribute, or for IN with several.</summary>
/// <param name="Left">The attribute.</param>
/// <param name="Op">One of <see cref="Operators"/>.</param>
public sealed record MappedConstraint(string Left, string Op)
{
    /// <summary>The operators.</summary>
    public static IReadOnlyList<string> Operators { get; } = ["=", "<>", "<", "<=", ">", ">=", "LIKE", "NOT LIKE", "IN"];

    /// <summary>The constants: numbers, booleans or text. A date is text in ISO 8601.</summary>
    public IReadOnlyList<object> Values { get; init; } = [];

    /// <summary>The other attributes.</summary>
    public IReadOnlyList<string> Right { get; init; } = [];
}
