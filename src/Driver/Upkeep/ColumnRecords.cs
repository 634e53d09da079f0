using System.Text;
using LobDriver.ChunkFormat;
using LobDriver.Chunks;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>What only upkeep needs of the table <c>columns</c>: each column's retention, and the keys that its rotations have replaced.</summary>
internal sealed class ColumnRecords(ConnectionSession session, ChunkStore store, IoMode io)
{
    private const char Separator = ',';

    private bool HasRetention => store.Version >= ChunkLimits.TablesVersion;

    private string Columns => ChunkEngine.CatalogOf(session).NameOf(store.Tables, "columns");

    private string Nodes => ChunkEngine.CatalogOf(session).NameOf(store.Tables, "nodes");

    /// <summary>Gives them by id. A dropped table leaves its records until a vacuum.</summary>
    public async ValueTask<Dictionary<long, Entry>> ReadAsync()
    {
        string later = HasRetention ? "retention, former_keys" : "NULL, NULL";
        List<SqlValue[]> rows = await session.RunSqlAsync($"SELECT id, key_id, {later} FROM {Columns}", io).ConfigureAwait(false);
        return rows.ToDictionary(row => row[0].Whole!.Value, row => new Entry(row[1].Reference as string, row[2].Whole, ParseKeys(row[3].Reference as string)));
    }

    public async ValueTask ChangeRetentionAsync(long id, long? retention)
    {
        if (!HasRetention)
            throw ChunkUpgrade.Needed();
        await session.ChangeAsync($"UPDATE {Columns} SET retention = ? WHERE id = ?", io, retention, id).ConfigureAwait(false);

        // What is retained already outlasts the option's removal. It follows a new time, but not to below what another column may have promised.
        if (retention is not null)
            await session.ChangeAsync($"UPDATE {Nodes} SET retention = ? WHERE keeper = ? AND (is_shared IS NULL OR retention < ?)", io, retention, id, retention).ConfigureAwait(false);
    }

    public async ValueTask AddFormerKeysAsync(long id, string[] keys)
    {
        if (!HasRetention)
            return;
        Entry record = (await ReadAsync().ConfigureAwait(false))[id];
        string stored = string.Join(Separator, record.FormerKeys.Union(keys).Select(key => Convert.ToHexString(Encoding.UTF8.GetBytes(key))));
        await session.ChangeAsync($"UPDATE {Columns} SET former_keys = ? WHERE id = ?", io, stored, id).ConfigureAwait(false);
    }

    /// <summary>Gives a column's values its retention, unless they have a longer one. Its triggers do so for those that come later.</summary>
    public async ValueTask RetainValuesAsync(TableInfo table, ColumnInfo column, long retention)
    {
        string pointers = store.Tables.PointersQuery(table, column, ChunkPointer.Mark);
        string share = $"UPDATE {Nodes} SET is_shared = 1 WHERE is_shared IS NULL AND retention > 0 AND keeper <> ? AND (lob, chunk) IN ({pointers})";
        if (retention > 0)
            await session.ChangeAsync(share, io, column.ChunkedId).ConfigureAwait(false);
        string sql = $"UPDATE {Nodes} SET retention = ?, keeper = ? WHERE coalesce(retention, -1) < ? AND (lob, chunk) IN ({pointers})";
        await session.ChangeAsync(sql, io, retention, column.ChunkedId, retention).ConfigureAwait(false);
    }

    private static string[] ParseKeys(string? stored) =>
        Array.ConvertAll((stored ?? "").Split(Separator, StringSplitOptions.RemoveEmptyEntries), key => Encoding.UTF8.GetString(Convert.FromHexString(key)));

    /// <summary>One column's record, with its retention in milliseconds.</summary>
    public sealed record Entry(string? KeyId, long? Retention, string[] FormerKeys);
}
