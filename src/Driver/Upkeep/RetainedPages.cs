using LobDriver.ChunkFormat;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>Lists retained values a page at a time, so that the connection is free between pages. The caller of each holds the gate.</summary>
internal sealed class RetainedPages
{
    private const int PageSize = 1000;

    private static readonly ChunkKey BeforeAll = new(long.MinValue, long.MinValue);

    private Queue<ChunkCensus>? _stores;
    private ChunkKey _last = BeforeAll;

    /// <summary>Gives an empty page at the end.</summary>
    public async ValueTask<List<RetainedValue>> NextAsync(ConnectionSession session, IoMode io)
    {
        _stores ??= await ListStoresAsync(session, io).ConfigureAwait(false);
        while (_stores.TryPeek(out ChunkCensus? census))
        {
            string sql = $"""
                SELECT lob, chunk, keeper, unused_since, retention FROM {census.Nodes}
                WHERE (lob, chunk) > (?, ?) AND refs = 0 AND retention IS NOT NULL AND unused_since IS NOT NULL ORDER BY lob, chunk LIMIT {PageSize}
                """;
            List<SqlValue[]> rows = await session.RunSqlAsync(sql, io, _last.Lob, _last.Chunk).ConfigureAwait(false);
            _last = rows is [.., var lastRow] ? KeyIn(lastRow) : BeforeAll;
            if (rows.Count > 0)
                return rows.ConvertAll(row => Describe(session, census, row));
            _stores.Dequeue();
        }

        return [];
    }

    private static async ValueTask<Queue<ChunkCensus>> ListStoresAsync(ConnectionSession session, IoMode io)
    {
        Queue<ChunkCensus> stores = [];
        foreach (ChunkStore store in await ChunkCensus.ListStoresAsync(session, io).ConfigureAwait(false))
        {
            if (store.Version < ChunkLimits.TablesVersion)
                continue;
            await store.Tables.BeforeCountingAsync(locks: false, io).ConfigureAwait(false);
            stores.Enqueue(await ChunkCensus.TakeAsync(session, store, io).ConfigureAwait(false));
        }

        return stores;
    }

    private static ChunkKey KeyIn(SqlValue[] row) => new(row[0].Whole!.Value, row[1].Whole!.Value);

    private static RetainedValue Describe(ConnectionSession session, ChunkCensus census, SqlValue[] row)
    {
        (TableInfo? table, ColumnInfo? column) = census.Columns.FirstOrDefault(each => each.Column.ChunkedId == row[2].Whole);
        return new RetainedValue(session, new ChunkPointer(census.Store.Id, KeyIn(row)))
        {
            Table = table?.QualifiedName.Name,
            Column = column?.Name,
            UnusedSince = DateTimeOffset.FromUnixTimeMilliseconds(row[3].Whole!.Value),
            Retention = TimeSpan.FromMilliseconds(row[4].Whole!.Value),
        };
    }
}
