namespace LobDriver.Conformance;

/// <summary>As a test's parameter, changes a value in each of the two ways.</summary>
public enum Rewrite
{
    ByUpdate,
    ByLocator,
}
