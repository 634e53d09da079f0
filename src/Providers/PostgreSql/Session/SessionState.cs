using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>What the commands and batches of one open connection share.</summary>
internal sealed class SessionState(PgWire wire)
{
    public PgWire Wire => wire;

    public ProviderContext Context => wire.Context;

    public PgCatalog Catalog { get; } = new(wire, wire.Context.Tables);

    public StorageState Storage { get; } = new(wire);

    public WireFormats Formats => field ??= new WireFormats(wire);

    /// <summary>How many scopes are savepoints that have not ended.</summary>
    public int NestedScopes { get; set; }

    public async ValueTask<WriteScope> BeginScopeAsync(IoMode io)
    {
        await Storage.Descriptors.EndOwnTransactionAsync(io).ConfigureAwait(false);
        return await PgScope.BeginAsync(this, io).ConfigureAwait(false);
    }

    /// <inheritdoc cref="ProviderSession.PreferReadCommitted"/>
    public void PreferReadCommitted() => wire.UseDefaultIsolation(false);
}
