using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>What the locators of one open connection share.</summary>
internal sealed class StorageState(PgWire wire)
{
    public PgWire Wire => wire;

    public ProviderContext Context => wire.Context;

    public ReadDescriptors Descriptors { get; } = new(wire);

    public RowLineages Lineages { get; } = new();

    public StorageBatch Batch => field ??= new PgBatch(wire);
}
