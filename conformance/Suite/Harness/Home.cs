namespace LobDriver.Conformance;

/// <summary>What keeps a LOB's value.</summary>
internal enum Home
{
    Column,
    Temporary,
    File,
}
