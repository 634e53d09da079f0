namespace LobDriver.Conformance;

/// <summary>As a test's parameter, stops a statement in each way.</summary>
public enum Interruption
{
    Cancel,
    Timeout,
}
