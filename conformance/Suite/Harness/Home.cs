namespace LobDriver.Conformance;

/// <summary>What keeps a LOB's value.</summary>
public enum Home
{
    Column,
    Temporary,
    File,
}
