using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>SQLite has no round trips to save. Reads share one read transaction, and one handle that moves from row to row.</summary>
internal sealed class SqliteBatch(SqliteCatalog catalog, OpenViews views) : StorageBatch
{
    public override async ValueTask ReadAsync(IReadOnlyList<StorageRead> reads, bool locks, IoMode io)
    {
        using SchemaPin pin = catalog.Pin();
        views.OnReaderOpened();
        try
        {
            await base.ReadAsync(reads, locks, io).ConfigureAwait(false);
        }
        finally
        {
            views.OnReaderClosed();
        }
    }
}
