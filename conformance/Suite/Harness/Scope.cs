namespace LobDriver.Conformance;

/// <summary>As a test's parameter, runs it with and without a transaction.</summary>
public enum Scope
{
    AutoCommit,
    Transaction,
}
