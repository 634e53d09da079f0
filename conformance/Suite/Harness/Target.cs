namespace LobDriver.Conformance;

/// <summary>The storages that a behaviour runs on.</summary>
public enum Target
{
    /// <summary>Every kind of column.</summary>
    Columns,

    /// <summary>Every kind of column, and temporary LOBs.</summary>
    AnyLob,

    Temporary,

    /// <summary>The storage does not matter: once for the provider.</summary>
    Provider,
}
