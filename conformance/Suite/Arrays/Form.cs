namespace LobDriver.Conformance;

/// <summary>As a test's parameter, makes a piecewise call in each of its two forms.</summary>
public enum Form
{
    Enumerable,
    Callback,
}
