namespace LobDriver.Objects;

/// <summary>How an <see cref="ObjectStore"/> is opened.</summary>
public sealed record ObjectStoreOptions
{
    /// <summary>Whether writes are refused. The store must then exist.</summary>
    public bool ReadOnly { get; init; }

    /// <summary>The part of the store to work in. Each has its own schemas, objects and roots; ids are unique across all.</summary>
    public string Namespace { get; init; } = "";
}
