using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>Finds the columns whose values are lost or at risk. The caller holds the gate.</summary>
internal sealed class ColumnCheck(ConnectionSession session, IoMode io)
{
    private readonly Dictionary<ChunkFinding, long> _counts = [];
    private readonly HashSet<string> _storeIds = [];

    public async ValueTask<ChunkFinding[]> RunAsync(List<ChunkCensus> censuses)
    {
        CopySearch search = await CopySearch.PrepareAsync(session, io).ConfigureAwait(false);
        foreach (PointerPlace hidden in search.Places.Where(place => place.Obstacle is not null && censuses.Count > 0))
            Add(ChunkFindingKind.NotSearched, hidden.Table, hidden.Column, count: 0);
        if (censuses.Count == 0)
            await AddAllAsLostAsync(search).ConfigureAwait(false);
        _storeIds.UnionWith(censuses.Select(census => census.Store.Id));

        foreach (ChunkCensus census in censuses)
        {
            if (census.Store.Tables.Upkeep is not { } upkeep)
                continue;
            Dictionary<long, ColumnRecords.Entry> all = await new ColumnRecords(session, census.Store, io).ReadAsync().ConfigureAwait(false);
            ColumnRecords.Entry[] live = [.. census.Columns.Select(each => all.GetValueOrDefault(each.Column.ChunkedId!.Value)).OfType<ColumnRecords.Entry>()];
            HashSet<string?> retired = [.. live.SelectMany(record => record.FormerKeys).Except(live.Select(record => record.KeyId))];

            foreach ((TableInfo table, ColumnInfo column) in census.Columns)
                await AddChunkedAsync(census, table, column, all.GetValueOrDefault(column.ChunkedId!.Value), retired).ConfigureAwait(false);
            foreach (string query in search.Queries)
                await AddCopiesAsync(census, search, query, retired, reportsOtherStores: census == censuses[0]).ConfigureAwait(false);
            foreach ((SqlName table, string column) in await upkeep.ListLapsesAsync(io).ConfigureAwait(false))
                Add(ChunkFindingKind.DisabledTriggers, table, column, count: 0);
        }

        return [.. _counts.Select(each => each.Key with { Count = each.Value }).OrderBy(finding => finding.Kind).ThenBy(finding => finding.ToString(), StringComparer.Ordinal)];
    }

    private void Add(ChunkFindingKind kind, SqlName table, string column, long count, string? keyId = null)
    {
        var finding = new ChunkFinding(kind, table.Schema, table.Name, column, keyId);
        _counts[finding] = _counts.GetValueOrDefault(finding) + count;
    }

    private async ValueTask AddChunkedAsync(ChunkCensus census, TableInfo table, ColumnInfo column, ColumnRecords.Entry? record, HashSet<string?> retired)
    {
        foreach ((string? keyId, long count) in await KeyCounts.ReadAsync(session, census, table, column, io).ConfigureAwait(false))
        {
            bool isFormer = retired.Contains(keyId) || record?.FormerKeys.Contains(keyId) == true;
            if (keyId is null)
                Add(ChunkFindingKind.LostValues, table.QualifiedName, column.Name, count);
            else if (keyId.Length > 0 && keyId != record?.KeyId)
                Add(isFormer ? ChunkFindingKind.FormerKey : ChunkFindingKind.OtherKey, table.QualifiedName, column.Name, count, keyId);
        }
    }

    private async ValueTask AddCopiesAsync(ChunkCensus census, CopySearch search, string query, HashSet<string?> retired, bool reportsOtherStores)
    {
        string sql = $"""
            SELECT place, store, key_id, is_retained, count(*), sum(is_whole) FROM (
              SELECT place, store, is_whole, {census.KeyIdOfRoot(census.Store.Tables.Upkeep!)} AS key_id,
                (SELECT count(*) FROM {census.Nodes} n WHERE n.lob = p.lob AND n.chunk = p.chunk AND {census.Retention} IS NOT NULL) AS is_retained
              FROM (SELECT place, store, lob, chunk, max(is_whole) AS is_whole FROM ({query}) p GROUP BY place, store, lob, chunk) p) facts
            GROUP BY place, store, key_id, is_retained
            """;
        foreach (SqlValue[] row in await session.RunSqlAsync(sql, io).ConfigureAwait(false))
        {
            (PointerPlace place, string store, string? keyId) = (search.Places[(int)row[0].Whole!.Value], (string)row[1].Reference!, KeyCounts.Decode(row[2]));
            (bool isRetained, long count, long wholeCount) = (row[3].Whole == 1, row[4].Whole!.Value, row[5].Whole!.Value);

            // A text that only quotes another database's pointer has lost nothing.
            if (reportsOtherStores && !_storeIds.Contains(store) && wholeCount > 0)
                Add(ChunkFindingKind.LostValues, place.Table, place.Column, wholeCount);
            if (store != census.Store.Id)
                continue;

            ChunkFindingKind kindOfCopy = isRetained ? ChunkFindingKind.RetainedCopies : ChunkFindingKind.UnprotectedCopies;
            Add(keyId is null ? ChunkFindingKind.LostValues : kindOfCopy, place.Table, place.Column, count);
            if (retired.Contains(keyId))
                Add(ChunkFindingKind.FormerKey, place.Table, place.Column, count, keyId);
        }
    }

    /// <summary>Adds every pointer in a database without chunk tables, such as one to which a table was restored alone.</summary>
    private async ValueTask AddAllAsLostAsync(CopySearch search)
    {
        foreach (string query in search.Queries)
        {
            string sql = $"SELECT place, count(*) FROM (SELECT DISTINCT place, store, lob, chunk FROM ({query}) p WHERE is_whole = 1) p GROUP BY place";
            foreach (SqlValue[] row in await session.RunSqlAsync(sql, io).ConfigureAwait(false))
            {
                PointerPlace place = search.Places[(int)row[0].Whole!.Value];
                Add(ChunkFindingKind.LostValues, place.Table, place.Column, row[1].Whole!.Value);
            }
        }
    }
}
