using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>Checks and mends chunk tables against the rows that use them. The caller holds the gate.</summary>
internal sealed class ChunkAudit(ConnectionSession session, IoMode io)
{
    private const int PageSize = 512;

    public async ValueTask<ChunkReport> VerifyAsync()
    {
        long damaged = 0, missing = 0, miscounted = 0, chunks = 0, bytes = 0;
        foreach (ChunkStore store in await ListStoresAsync().ConfigureAwait(false))
        {
            ChunkTables tables = store.Tables;
            await tables.BeforeCountingAsync(locks: false, io).ConfigureAwait(false);

            // One statement sees one moment.
            SqlValue[] counts = (await session.RunSqlAsync(
                $"""
                SELECT count(CASE WHEN wanted > 0 AND node + content < 2 THEN 1 END), count(CASE WHEN wanted = 0 OR (node = 1 AND refs <> wanted) THEN 1 END)
                FROM (SELECT sum(wanted) AS wanted, sum(node) AS node, sum(refs) AS refs, sum(content) AS content FROM (
                  SELECT lob, chunk, 1 AS wanted, 0 AS node, 0 AS refs, 0 AS content FROM ({References(store, await ListColumnsAsync(tables, chunked: true).ConfigureAwait(false))}) r
                  UNION ALL SELECT lob, chunk, 0, 1, refs, 0 FROM {tables.NameOf("nodes")}
                  UNION ALL SELECT lob, chunk, 0, 0, 0, 1 FROM {tables.NameOf("chunks")}) facts GROUP BY lob, chunk) totals
                """,
                io).ConfigureAwait(false))[0];
            (missing, miscounted) = (missing + counts[0].Whole!.Value, miscounted + counts[1].Whole!.Value);

            for (ChunkKey[] page = []; (page = await NextPageAsync(tables, page).ConfigureAwait(false)).Length > 0;)
            {
                await tables.ReadAsync(
                    page, (index, stored) => (chunks, bytes, damaged) = (chunks + 1, bytes + stored.Length, damaged + (ChunkCodec.IsIntact(page[index], stored) ? 0 : 1)), io).ConfigureAwait(false);
            }
        }

        return new ChunkReport(damaged, missing, miscounted, chunks, bytes);
    }

    public async ValueTask<long> VacuumAsync()
    {
        long removed = 0;
        foreach (ChunkStore store in await ListStoresAsync().ConfigureAwait(false))
            removed += await VacuumAsync(store).ConfigureAwait(false);
        return removed;
    }

    private static string References(ChunkStore store, List<(TableInfo Table, ColumnInfo Column)> columns) =>
        string.Join(" UNION ALL ", columns.Select(each => store.Tables.PointersQuery(each.Table, each.Column, ChunkPointer.Mark)).Prepend(store.Tables.ChildrenQuery));

    private async ValueTask<long> VacuumAsync(ChunkStore store)
    {
        ChunkTables tables = store.Tables;
        (SqlName nodes, SqlName chunks) = (tables.NameOf("nodes"), tables.NameOf("chunks"));
        await tables.BeforeCountingAsync(locks: true, io).ConfigureAwait(false);
        await ThrowIfPointersStrayAsync(store).ConfigureAwait(false);
        long before = await CountAsync(chunks).ConfigureAwait(false);
        List<(TableInfo Table, ColumnInfo Column)> columns = await ListColumnsAsync(tables, chunked: true).ConfigureAwait(false);
        await session.ChangeAsync($"DELETE FROM {tables.NameOf("columns")} WHERE id NOT IN ({string.Join(", ", columns.Select(each => each.Column.ChunkedId).Prepend(0))})", io).ConfigureAwait(false);

        // Each round takes the top off the trees that no row holds.
        string references = References(store, columns);
        while (await session.ChangeAsync($"DELETE FROM {nodes} WHERE (lob, chunk) IN (SELECT lob, chunk FROM {nodes} EXCEPT SELECT lob, chunk FROM ({references}) r)", io).ConfigureAwait(false) > 0)
        {
        }

        await session.ChangeAsync($"DELETE FROM {chunks} WHERE (lob, chunk) IN (SELECT lob, chunk FROM {chunks} EXCEPT SELECT lob, chunk FROM ({references}) r)", io).ConfigureAwait(false);
        await tables.RenewAsync(columns, () => RecountAsync(nodes, references), io).ConfigureAwait(false);
        return before - await CountAsync(chunks).ConfigureAwait(false);
    }

    private async ValueTask RecountAsync(SqlName nodes, string references) => await session.ChangeAsync(
        $"""
        UPDATE {nodes} AS n SET refs = c.wanted FROM (SELECT lob, chunk, count(*) AS wanted FROM ({references}) r GROUP BY lob, chunk) c
        WHERE n.lob = c.lob AND n.chunk = c.chunk AND n.refs <> c.wanted
        """,
        io).ConfigureAwait(false);

    // A table that was rebuilt or copied has its pointers without the triggers. Freeing what they name would lose it.
    private async ValueTask ThrowIfPointersStrayAsync(ChunkStore store)
    {
        List<(TableInfo Table, ColumnInfo Column)> chunked = await ListColumnsAsync(store.Tables, chunked: true).ConfigureAwait(false);
        string unheld = $"SELECT lob, chunk FROM {store.Tables.NameOf("nodes")} EXCEPT SELECT lob, chunk FROM ({References(store, chunked)}) r";
        if (await session.RunSqlAsync($"SELECT 1 FROM ({unheld}) u LIMIT 1", io).ConfigureAwait(false) is [])
            return;
        foreach ((TableInfo table, ColumnInfo column) in await ListColumnsAsync(store.Tables, chunked: false).ConfigureAwait(false))
        {
            string pointers = store.Tables.PointersQuery(table, column, ChunkPointer.PrefixOf(store.Id));
            if (await session.RunSqlAsync($"SELECT 1 FROM ({pointers}) p WHERE (lob, chunk) IN ({unheld}) LIMIT 1", io).ConfigureAwait(false) is [_])
                throw new InvalidOperationException($"Column {table.QualifiedName.Name}.{column.Name} points to chunks but is not chunked, so a vacuum would lose its values. Call ConvertToChunked on it, or clear it.");
        }
    }

    private async ValueTask<long> CountAsync(SqlName table) => (await session.RunSqlAsync($"SELECT count(*) FROM {table}", io).ConfigureAwait(false))[0][0].Whole!.Value;

    private async ValueTask<ChunkKey[]> NextPageAsync(ChunkTables tables, ChunkKey[] page)
    {
        ChunkKey last = page.Length == 0 ? new(long.MinValue, long.MinValue) : page[^1];
        List<SqlValue[]> rows = await session.RunSqlAsync(
            $"SELECT lob, chunk FROM {tables.NameOf("chunks")} WHERE (lob, chunk) > (?, ?) ORDER BY lob, chunk LIMIT {PageSize}", io, last.Lob, last.Chunk).ConfigureAwait(false);
        return [.. rows.Select(row => new ChunkKey(row[0].Whole!.Value, row[1].Whole!.Value))];
    }

    private async ValueTask<List<ChunkStore>> ListStoresAsync()
    {
        List<ChunkStore> stores = [];
        foreach (ChunkTables tables in session.Provider.ListChunkTables(io))
        {
            if (await session.Chunks.FindAsync(tables, null, io).ConfigureAwait(false) is { } store)
                stores.Add(store);
        }

        return stores;
    }

    /// <summary>Lists the chunked columns, or else the other columns that could hold a pointer.</summary>
    private async ValueTask<List<(TableInfo Table, ColumnInfo Column)>> ListColumnsAsync(ChunkTables tables, bool chunked)
    {
        List<(TableInfo, ColumnInfo)> columns = [];
        foreach (SqlName name in await tables.ListTablesAsync(chunked, io).ConfigureAwait(false))
        {
            TableInfo? table = await session.Provider.DescribeTableAsync(name, fresh: true, io).ConfigureAwait(false);
            columns.AddRange((table?.Columns ?? []).Where(column => column.ChunkedId is not null == chunked && column.Kind is not (LobColumnKind.None or LobColumnKind.Reference)).Select(column => (table!, column)));
        }

        return columns;
    }
}
