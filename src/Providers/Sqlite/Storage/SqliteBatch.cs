using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>SQLite has no round trips to save. Reads share one read transaction, and one handle that moves from row to row.</summary>
internal sealed class SqliteBatch(SqliteSession session) : StorageBatch
{
    public override async ValueTask ReadAsync(IReadOnlyList<StorageRead> reads, bool locks, IoMode io)
    {
        using SchemaPin pin = session.Catalog.Pin();
        session.Views.OnReaderOpened();
        try
        {
            await base.ReadAsync(reads, locks, io).ConfigureAwait(false);
        }
        finally
        {
            session.Views.OnReaderClosed();
        }
    }
}
