using LobDriver.ChunkFormat;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>Checks chunk tables against the rows that use them. The caller holds the gate.</summary>
internal sealed class ChunkCheck(ConnectionSession session, IoMode io)
{
    private const int PageSize = 512;

    private ChunkReport _report = new(0, 0, 0, 0, 0);

    public async ValueTask<ChunkReport> RunAsync()
    {
        List<ChunkCensus> censuses = [];
        foreach (ChunkStore store in await ChunkCensus.ListStoresAsync(session, io).ConfigureAwait(false))
        {
            await store.Tables.BeforeCountingAsync(locks: false, io).ConfigureAwait(false);
            ChunkCensus census = await ChunkCensus.TakeAsync(session, store, io).ConfigureAwait(false);
            await AddWrongCountsAsync(census).ConfigureAwait(false);
            await AddChecksumsAsync(census).ConfigureAwait(false);
            censuses.Add(census);
        }

        return _report with { Findings = await new ColumnCheck(session, io).RunAsync(censuses).ConfigureAwait(false) };
    }

    private async ValueTask AddWrongCountsAsync(ChunkCensus census)
    {
        string stored = await census.GetStoredAsync(io).ConfigureAwait(false);

        // One statement sees one moment.
        List<SqlValue[]> rows = await session.RunSqlAsync(
            $"""
            SELECT count(CASE WHEN needs > 0 AND node + content < 2 THEN 1 END), count(CASE WHEN needs = 0 OR (node = 1 AND refs <> wanted) THEN 1 END)
            FROM (SELECT sum(needs) AS needs, sum(wanted) AS wanted, sum(node) AS node, sum(refs) AS refs, sum(content) AS content FROM (
              SELECT lob, chunk, 1 AS needs, wanted, 0 AS node, 0 AS refs, 0 AS content FROM ({census.Needs}) r
              UNION ALL SELECT lob, chunk, 0, 0, 1, refs, 0 FROM {census.Nodes}
              UNION ALL SELECT lob, chunk, 0, 0, 0, 0, 1 FROM ({stored}) s) facts GROUP BY lob, chunk) totals
            """,
            io).ConfigureAwait(false);
        long missing = rows[0][0].Whole!.Value;
        long miscounted = rows[0][1].Whole!.Value;
        _report = _report with { Missing = _report.Missing + missing, Miscounted = _report.Miscounted + miscounted };
    }

    private async ValueTask AddChecksumsAsync(ChunkCensus census)
    {
        ChunkKey[] page = await NextPageAsync(census, []).ConfigureAwait(false);
        while (page.Length > 0)
        {
            await census.Store.Route.ReadAsync(page, trail: [], Check, io).ConfigureAwait(false);
            page = await NextPageAsync(census, page).ConfigureAwait(false);
        }

        void Check(int index, ReadOnlySpan<byte> stored) => _report = _report with
        {
            Chunks = _report.Chunks + 1,
            StoredBytes = _report.StoredBytes + stored.Length,
            Damaged = _report.Damaged + (ChunkCodec.IsIntact(page[index], stored) ? 0 : 1),
        };
    }

    // A chunk on another server is known by its node.
    private async ValueTask<ChunkKey[]> NextPageAsync(ChunkCensus census, ChunkKey[] page)
    {
        ChunkKey last = page.Length == 0 ? new(long.MinValue, long.MinValue) : page[^1];
        string firstPage = $"ORDER BY lob, chunk LIMIT {PageSize}";
        string NextOf(string table) => $"SELECT lob, chunk FROM (SELECT lob, chunk FROM {table} WHERE (lob, chunk) > (?, ?) {firstPage}) k";
        string sql = $"{NextOf(census.Chunks)} UNION {NextOf(census.Nodes)} {firstPage}";
        List<SqlValue[]> rows = await session.RunSqlAsync(sql, io, last.Lob, last.Chunk, last.Lob, last.Chunk).ConfigureAwait(false);
        return [.. rows.Select(row => new ChunkKey(row[0].Whole!.Value, row[1].Whole!.Value))];
    }
}
