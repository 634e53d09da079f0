namespace LobDriver.Conformance;

/// <summary>As a test's parameter, ends a transaction in each way.</summary>
public enum Ending
{
    Commit,
    Rollback,
    Dispose,
}
