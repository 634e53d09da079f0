using LobDriver.ChunkFormat;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>Checks and mends chunk tables against the rows that use them. The caller holds the gate.</summary>
internal sealed class ChunkAudit(ConnectionSession session, IoMode io)
{
    private const int PageSize = 512;

    private ChunkCatalog Catalog => ChunkEngine.CatalogOf(session);

    public async ValueTask<ChunkReport> VerifyAsync()
    {
        var report = new ChunkReport(0, 0, 0, 0, 0);
        foreach (ChunkStore store in await ListStoresAsync().ConfigureAwait(false))
        {
            await store.Tables.BeforeCountingAsync(locks: false, io).ConfigureAwait(false);
            report = await AddWrongCountsAsync(report, store).ConfigureAwait(false);
            report = await AddChecksumsAsync(report, store.Tables).ConfigureAwait(false);
        }

        return report;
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

    private async ValueTask<ChunkReport> AddWrongCountsAsync(ChunkReport report, ChunkStore store)
    {
        ChunkTables tables = store.Tables;
        string references = References(store, await ListColumnsAsync(tables, chunked: true).ConfigureAwait(false));

        // One statement sees one moment.
        List<SqlValue[]> rows = await session.RunSqlAsync(
            $"""
            SELECT count(CASE WHEN wanted > 0 AND node + content < 2 THEN 1 END), count(CASE WHEN wanted = 0 OR (node = 1 AND refs <> wanted) THEN 1 END)
            FROM (SELECT sum(wanted) AS wanted, sum(node) AS node, sum(refs) AS refs, sum(content) AS content FROM (
              SELECT lob, chunk, 1 AS wanted, 0 AS node, 0 AS refs, 0 AS content FROM ({references}) r
              UNION ALL SELECT lob, chunk, 0, 1, refs, 0 FROM {Catalog.NameOf(tables, "nodes")}
              UNION ALL SELECT lob, chunk, 0, 0, 0, 1 FROM {Catalog.NameOf(tables, "chunks")}) facts GROUP BY lob, chunk) totals
            """,
            io).ConfigureAwait(false);
        long missing = rows[0][0].Whole!.Value;
        long miscounted = rows[0][1].Whole!.Value;
        return report with { Missing = report.Missing + missing, Miscounted = report.Miscounted + miscounted };
    }

    private async ValueTask<ChunkReport> AddChecksumsAsync(ChunkReport report, ChunkTables tables)
    {
        ChunkKey[] page = await NextPageAsync(tables, []).ConfigureAwait(false);
        while (page.Length > 0)
        {
            await tables.ReadAsync(page, Check, io).ConfigureAwait(false);
            page = await NextPageAsync(tables, page).ConfigureAwait(false);
        }

        return report;

        void Check(int index, ReadOnlySpan<byte> stored) => report = report with
        {
            Chunks = report.Chunks + 1,
            StoredBytes = report.StoredBytes + stored.Length,
            Damaged = report.Damaged + (ChunkCodec.IsIntact(page[index], stored) ? 0 : 1),
        };
    }

    private async ValueTask<long> VacuumAsync(ChunkStore store)
    {
        ChunkTables tables = store.Tables;
        string nodes = Catalog.NameOf(tables, "nodes");
        string chunks = Catalog.NameOf(tables, "chunks");
        await tables.BeforeCountingAsync(locks: true, io).ConfigureAwait(false);
        await ThrowIfPointersStrayAsync(store).ConfigureAwait(false);
        long before = await CountAsync(chunks).ConfigureAwait(false);
        List<(TableInfo Table, ColumnInfo Column)> columns = await ListColumnsAsync(tables, chunked: true).ConfigureAwait(false);
        await session.ChangeAsync($"DELETE FROM {Catalog.NameOf(tables, "columns")} WHERE id NOT IN ({string.Join(", ", columns.Select(each => each.Column.ChunkedId).Prepend(0))})", io).ConfigureAwait(false);

        // Each round takes the top off the trees that no row holds.
        string references = References(store, columns);
        long removed;
        do
        {
            removed = await DeleteUnheldAsync(nodes, references).ConfigureAwait(false);
        }
        while (removed > 0);

        await DeleteUnheldAsync(chunks, references).ConfigureAwait(false);
        await tables.RenewAsync(columns, () => RecountAsync(nodes, references), io).ConfigureAwait(false);
        return before - await CountAsync(chunks).ConfigureAwait(false);
    }

    private ValueTask<long> DeleteUnheldAsync(string table, string references) =>
        session.ChangeAsync($"DELETE FROM {table} WHERE (lob, chunk) IN (SELECT lob, chunk FROM {table} EXCEPT SELECT lob, chunk FROM ({references}) r)", io);

    private async ValueTask RecountAsync(string nodes, string references) => await session.ChangeAsync(
        $"""
        UPDATE {nodes} AS n SET refs = c.wanted FROM (SELECT lob, chunk, count(*) AS wanted FROM ({references}) r GROUP BY lob, chunk) c
        WHERE n.lob = c.lob AND n.chunk = c.chunk AND n.refs <> c.wanted
        """,
        io).ConfigureAwait(false);

    // A table that was rebuilt or copied has its pointers without the triggers. Freeing what they name would lose it.
    private async ValueTask ThrowIfPointersStrayAsync(ChunkStore store)
    {
        List<(TableInfo Table, ColumnInfo Column)> chunked = await ListColumnsAsync(store.Tables, chunked: true).ConfigureAwait(false);
        string unheld = $"SELECT lob, chunk FROM {Catalog.NameOf(store.Tables, "nodes")} EXCEPT SELECT lob, chunk FROM ({References(store, chunked)}) r";
        if (await session.RunSqlAsync($"SELECT 1 FROM ({unheld}) u LIMIT 1", io).ConfigureAwait(false) is [])
            return;
        foreach ((TableInfo table, ColumnInfo column) in await ListColumnsAsync(store.Tables, chunked: false).ConfigureAwait(false))
        {
            string pointers = store.Tables.PointersQuery(table, column, ChunkPointer.PrefixOf(store.Id));
            if (await session.RunSqlAsync($"SELECT 1 FROM ({pointers}) p WHERE (lob, chunk) IN ({unheld}) LIMIT 1", io).ConfigureAwait(false) is [_])
                throw new InvalidOperationException($"Column {table.QualifiedName.Name}.{column.Name} points to chunks but is not chunked, so a vacuum would lose its values. Call ConvertToChunked on it, or clear it.");
        }
    }

    private async ValueTask<long> CountAsync(string table) => (await session.RunSqlAsync($"SELECT count(*) FROM {table}", io).ConfigureAwait(false))[0][0].Whole!.Value;

    private async ValueTask<ChunkKey[]> NextPageAsync(ChunkTables tables, ChunkKey[] page)
    {
        ChunkKey last = page.Length == 0 ? new(long.MinValue, long.MinValue) : page[^1];
        List<SqlValue[]> rows = await session.RunSqlAsync(
            $"SELECT lob, chunk FROM {Catalog.NameOf(tables, "chunks")} WHERE (lob, chunk) > (?, ?) ORDER BY lob, chunk LIMIT {PageSize}", io, last.Lob, last.Chunk).ConfigureAwait(false);
        return [.. rows.Select(row => new ChunkKey(row[0].Whole!.Value, row[1].Whole!.Value))];
    }

    private async ValueTask<List<ChunkStore>> ListStoresAsync()
    {
        List<ChunkStore> stores = [];
        foreach (ChunkTables tables in session.ProviderSession.ListChunkTables(io))
        {
            if (await Catalog.FindAsync(tables, null, io).ConfigureAwait(false) is { } store)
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
            if (await session.ProviderSession.DescribeTableAsync(name, fresh: true, io).ConfigureAwait(false) is not { } table)
                continue;
            foreach (ColumnInfo column in table.Columns)
            {
                bool holdsValueInRow = column.Kind is not (LobColumnKind.None or LobColumnKind.Reference);
                if (holdsValueInRow && column.ChunkedId.HasValue == chunked)
                    columns.Add((table, column));
            }
        }

        return columns;
    }
}
