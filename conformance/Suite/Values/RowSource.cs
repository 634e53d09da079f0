namespace LobDriver.Conformance;

/// <summary>As a test's parameter, runs it on a row straight from the database and on one that has been on disk.</summary>
public enum RowSource
{
    Live,
    Spilled,
}
