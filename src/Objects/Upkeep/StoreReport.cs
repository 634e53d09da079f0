namespace LobDriver.Objects;

/// <summary>What <see cref="ObjectStore.Verify"/> found, in all namespaces.</summary>
/// <param name="Objects">How many objects and collections there are.</param>
/// <param name="Problems">What is wrong, up to a hundred things.</param>
public sealed record StoreReport(long Objects, IReadOnlyList<string> Problems)
{
    /// <summary>Whether nothing is wrong.</summary>
    public bool IsClean => Problems.Count == 0;
}
