namespace LobDriver.Conformance;

/// <summary>As a test's parameter, runs it with each form of ADO.NET placeholder.</summary>
public enum Placement
{
    Named,
    Positional,
}
