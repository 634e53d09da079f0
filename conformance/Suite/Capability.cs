namespace LobDriver.Conformance;

/// <summary>What a provider may lack. A test that needs a missing capability is skipped and says so.</summary>
[Flags]
public enum Capability
{
    None = 0,

    /// <summary>LOBs that point at their row and write through to it, rather than snapshots.</summary>
    Locators = 1,

    Savepoints = 2,

    /// <summary>A second connection can write while the first one reads.</summary>
    ConcurrentConnections = 4,

    All = Locators | Savepoints | ConcurrentConnections,
}
