using LobDriver.ChunkFormat;
using LobDriver.Chunks;
using LobDriver.Providers;
using LobDriver.Session;
using static System.FormattableString;

namespace LobDriver.Upkeep;

/// <summary>Frees what no table needs from one store, and sets its counts afresh. The caller holds the gate and a scope.</summary>
internal sealed class ChunkVacuum(ConnectionSession session, ChunkCensus census, ChunkClock clock, IoMode io)
{
    private const int MaxSearches = 3;

    // Tables of version 1 know no time.
    private static readonly ChunkClock NoClock = new(0, 0, 0);

    private string Nodes => census.Nodes;

    private string IsDue => census.HasRetention ? Invariant($"unused_since + retention <= {clock.Now}") : "1 = 0";

    /// <summary>Gives the number of chunks removed from all stores.</summary>
    public static async ValueTask<long> RunAsync(ConnectionSession session, IoMode io)
    {
        long removed = 0;
        foreach (ChunkStore store in await ChunkCensus.ListStoresAsync(session, io).ConfigureAwait(false))
        {
            ChunkUpkeep? upkeep = store.Tables.Upkeep;
            await ChunkUpgrade.TryAsync(session, store, io).ConfigureAwait(false);
            await store.Tables.BeforeCountingAsync(locks: true, io).ConfigureAwait(false);

            // Read first, so that a column which is added meanwhile does not look dropped.
            Dictionary<long, ColumnRecords.Entry> records = await new ColumnRecords(session, store, io).ReadAsync().ConfigureAwait(false);
            ChunkCensus census = await ChunkCensus.TakeAsync(session, store, io).ConfigureAwait(false);
            ChunkClock clock = upkeep is null ? NoClock : await upkeep.ReadClockAsync(io).ConfigureAwait(false);
            removed += await new ChunkVacuum(session, census, clock, io).CleanAsync(records).ConfigureAwait(false);
            if (upkeep is not null)
                await upkeep.AfterCountingAsync(io).ConfigureAwait(false);
        }

        return removed;
    }

    private static void ThrowIfBlind(CopySearch search)
    {
        if (search.Places.FirstOrDefault(place => place.Obstacle is not null) is not { Obstacle: { } obstacle } hidden)
            return;
        throw new InvalidOperationException(
            $"The vacuum freed nothing: {hidden.Table.Name}.{hidden.Column} could hold copies of pointers, and cannot be searched because {obstacle}.");
    }

    private async ValueTask<long> CleanAsync(Dictionary<long, ColumnRecords.Entry> records)
    {
        await RenewRecordsAsync(records).ConfigureAwait(false);
        if (census.HasRetention)
            await ChangeAsync($"UPDATE {Nodes} SET unused_since = {clock.Now} WHERE (lob, chunk) IN ({census.Unheld("retention IS NOT NULL AND unused_since IS NULL")})").ConfigureAwait(false);
        if (await WouldLetGoAsync().ConfigureAwait(false))
            await SpareCopiesAsync().ConfigureAwait(false);

        string stored = await census.GetStoredAsync(io).ConfigureAwait(false);
        long before = await CountAsync(stored).ConfigureAwait(false);

        // Each round takes the top off the trees that nothing needs.
        long removed;
        do
        {
            removed = await DeleteUnneededAsync(Nodes).ConfigureAwait(false);
        }
        while (removed > 0);

        await DeleteUnneededAsync(census.Chunks).ConfigureAwait(false);
        await census.Store.Tables.RenewAsync(census.Columns, RecountAsync, io).ConfigureAwait(false);
        return before - await CountAsync(stored).ConfigureAwait(false);
    }

    /// <summary>Forgets dropped columns, and retains the values that came while their triggers were off.</summary>
    private async ValueTask RenewRecordsAsync(Dictionary<long, ColumnRecords.Entry> records)
    {
        foreach (long dropped in records.Keys.Except(census.Columns.Select(each => each.Column.ChunkedId!.Value)))
            await ChunkEngine.CatalogOf(session).DeleteColumnAsync(census.Store.Tables, dropped, io).ConfigureAwait(false);

        foreach ((TableInfo table, ColumnInfo column) in census.Columns)
        {
            if (records.GetValueOrDefault(column.ChunkedId!.Value)?.Retention is { } retention)
                await new ColumnRecords(session, census.Store, io).RetainValuesAsync(table, column, retention).ConfigureAwait(false);
        }
    }

    /// <summary>Whether anything is to be freed, or is to have its count lowered without being retained.</summary>
    private async ValueTask<bool> WouldLetGoAsync()
    {
        string isPlain = $"{census.Retention} IS NULL";
        string candidates = $"SELECT lob, chunk, 0 AS wanted, CASE WHEN {isPlain} THEN refs ELSE 0 END AS counted, 1 AS is_candidate FROM {Nodes} WHERE {isPlain} OR {IsDue}";
        string sql = $"""
            SELECT 1 FROM ({candidates} UNION ALL SELECT lob, chunk, 1, 0, 0 FROM ({census.References}) r) facts
            GROUP BY lob, chunk HAVING max(is_candidate) = 1 AND (sum(wanted) = 0 OR sum(counted) > sum(wanted)) LIMIT 1
            """;
        return await session.RunSqlAsync(sql, io).ConfigureAwait(false) is [_];
    }

    /// <summary>Retains each value whose pointer is in an ordinary column, and ends the retention of those that are due and nowhere.</summary>
    private async ValueTask SpareCopiesAsync()
    {
        CopySearch search = await CopySearch.PrepareAsync(session, io).ConfigureAwait(false);
        ThrowIfBlind(search);
        await ThrowIfRebuiltAsync().ConfigureAwait(false);
        if (!census.HasRetention)
            return;

        // A greater number is from before a restore into another cluster.
        long latest = clock.LatestTransaction;
        await ChangeAsync($"UPDATE {Nodes} SET missed_at = {latest} WHERE {IsDue} AND (missed_at IS NULL OR missed_at > {latest})").ConfigureAwait(false);

        // A column whose triggers are off can take a pointer at any moment, so the chunked ones are read before the search and after it.
        await MarkHeldAsync().ConfigureAwait(false);
        await SearchAsync(search).ConfigureAwait(false);
        await MarkHeldAsync().ConfigureAwait(false);

        // A transaction that was open when a value was first missed may yet commit a copy.
        await ChangeAsync($"UPDATE {Nodes} SET retention = NULL WHERE {IsDue} AND missed_at < {clock.OldestTransaction}").ConfigureAwait(false);
    }

    // A pointer can move to a table that is created after the tables were listed.
    private async ValueTask SearchAsync(CopySearch search)
    {
        for (int attempt = 0; attempt < MaxSearches; attempt++)
        {
            string[] queries = [.. search.Queries];
            if (queries.Length > 0 && census.Store.Tables.Upkeep!.JoinSearches(queries) is { } joined)
                queries = [joined];
            foreach (string query in queries)
                await MarkFoundAsync(query).ConfigureAwait(false);

            CopySearch searched = search;
            search = await CopySearch.PrepareAsync(session, io).ConfigureAwait(false);
            ThrowIfBlind(search);
            if (!search.Places.ExceptBy(searched.Places.Select(place => place.Query), place => place.Query).Any())
                return;
        }

        throw new InvalidOperationException("The vacuum freed nothing, because tables kept being created while it searched them. Run it again.");
    }

    private async ValueTask MarkFoundAsync(string search)
    {
        string sql = $"""
            UPDATE {Nodes} SET retention = coalesce(retention, 0), missed_at = NULL
            WHERE height > 0 AND (retention IS NULL OR missed_at IS NOT NULL) AND (lob, chunk) IN (SELECT lob, chunk FROM ({search}) p WHERE store = ?)
            """;
        await session.ChangeAsync(sql, io, census.Store.Id).ConfigureAwait(false);
    }

    private async ValueTask MarkHeldAsync()
    {
        foreach (string pointers in census.Pointers)
            await ChangeAsync($"UPDATE {Nodes} SET missed_at = NULL WHERE missed_at IS NOT NULL AND (lob, chunk) IN ({pointers})").ConfigureAwait(false);
    }

    // A table that was rebuilt has its pointers without the triggers, and its owner should learn of that.
    private async ValueTask ThrowIfRebuiltAsync()
    {
        string unheld = census.Unheld($"{census.Retention} IS NULL");
        if (await session.RunSqlAsync($"SELECT 1 FROM ({unheld}) u LIMIT 1", io).ConfigureAwait(false) is [])
            return;
        if (await CopySearch.FindHolderAsync(session, census.Store, unheld, io).ConfigureAwait(false) is { } holder)
            throw new InvalidOperationException($"Column {holder} points to chunks but is not chunked, so a vacuum would lose its values. Call ConvertToChunked on it, or clear it.");
    }

    private ValueTask<long> DeleteUnneededAsync(string table) =>
        session.ChangeAsync($"DELETE FROM {table} WHERE (lob, chunk) IN (SELECT lob, chunk FROM {table} EXCEPT SELECT lob, chunk FROM ({census.Needs}) n)", io);

    private async ValueTask RecountAsync()
    {
        string unusedSince = census.HasRetention ? Invariant($", unused_since = CASE WHEN c.wanted = 0 THEN coalesce(n.unused_since, {clock.Now}) END") : "";
        await ChangeAsync(
            $"""
            UPDATE {Nodes} AS n SET refs = c.wanted{unusedSince} FROM (SELECT lob, chunk, sum(wanted) AS wanted FROM ({census.Needs}) r GROUP BY lob, chunk) c
            WHERE n.lob = c.lob AND n.chunk = c.chunk AND n.refs <> c.wanted
            """).ConfigureAwait(false);
    }

    private ValueTask<long> ChangeAsync(FormattableString sql) => session.ChangeAsync(Invariant(sql), io);

    private async ValueTask<long> CountAsync(string query) => (await session.RunSqlAsync($"SELECT count(*) FROM ({query}) q", io).ConfigureAwait(false))[0][0].Whole!.Value;
}
