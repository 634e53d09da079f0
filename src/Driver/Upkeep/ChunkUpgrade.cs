using LobDriver.ChunkFormat;
using LobDriver.Chunks;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>Brings chunk tables to the latest version. The caller holds the gate and a scope.</summary>
internal static class ChunkUpgrade
{
    public static InvalidOperationException Needed() =>
        new("The chunk tables have format version 1, and this role may not upgrade them. Have their owner call ChunkedLobs.Upgrade.");

    /// <summary>Says whether any store was out of date.</summary>
    public static async ValueTask<bool> RunAsync(ConnectionSession session, IoMode io)
    {
        List<ChunkStore> outdated = (await ChunkCensus.ListStoresAsync(session, io).ConfigureAwait(false)).FindAll(IsOutdated);
        foreach (ChunkStore store in outdated)
        {
            await TryAsync(session, store, io).ConfigureAwait(false);
            if (IsOutdated(store))
                throw Needed();
        }

        return outdated.Count > 0;
    }

    /// <summary>Upgrades a store that has just been read, if it is out of date and the role may.</summary>
    public static async ValueTask TryAsync(ConnectionSession session, ChunkStore store, IoMode io)
    {
        if (!IsOutdated(store))
            return;
        ChunkCensus census = await ChunkCensus.TakeAsync(session, store, io).ConfigureAwait(false);
        if (!await store.Tables.Upkeep!.TryUpgradeAsync(census.Columns, io).ConfigureAwait(false))
            return;

        ChunkCatalog catalog = ChunkEngine.CatalogOf(session);
        await session.ChangeAsync($"UPDATE {catalog.NameOf(store.Tables, "store")} SET version = ?", io, ChunkLimits.TablesVersion).ConfigureAwait(false);
        await catalog.GetAsync(store.Tables, null, io).ConfigureAwait(false);
    }

    private static bool IsOutdated(ChunkStore store) => store.Version < ChunkLimits.TablesVersion && store.Tables.Upkeep is not null;
}
