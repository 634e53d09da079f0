using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>Finds the columns whose values are lost or at risk. The caller holds the gate.</summary>
internal sealed class ColumnCheck(ConnectionSession session, IoMode io)
{
    private readonly Dictionary<ChunkFinding, long> _counts = [];

    public async ValueTask<ChunkFinding[]> RunAsync(List<ChunkCensus> censuses)
    {
        CopySearch search = await CopySearch.PrepareAsync(session, io).ConfigureAwait(false);
        foreach (PointerPlace hidden in search.Places.Where(place => place.Obstacle is not null && censuses.Count > 0))
            Add(ChunkFindingKind.NotSearched, hidden.Table, hidden.Column, count: 0);
        await AddOtherStoresAsync(search, censuses).ConfigureAwait(false);

        foreach (ChunkCensus census in censuses)
        {
            if (census.Store.Tables.Upkeep is not { } upkeep)
                continue;
            Dictionary<long, ColumnRecords.Entry> all = await new ColumnRecords(session, census.Store, io).ReadAsync().ConfigureAwait(false);
            ColumnRecords.Entry[] live = [.. census.Columns.Select(each => all.GetValueOrDefault(each.Column.ChunkedId!.Value)).OfType<ColumnRecords.Entry>()];
            HashSet<string?> retired = [.. live.SelectMany(record => record.FormerKeys).Except(live.Select(record => record.KeyId))];

            foreach ((TableInfo table, ColumnInfo column) in census.Columns)
                await AddChunkedAsync(census, table, column, all.GetValueOrDefault(column.ChunkedId!.Value), retired).ConfigureAwait(false);
            await AddCopiesAsync(census, upkeep, search, retired).ConfigureAwait(false);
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

    private async ValueTask AddCopiesAsync(ChunkCensus census, ChunkUpkeep upkeep, CopySearch search, HashSet<string?> retired)
    {
        string sql = $"""
            SELECT place, key_id, is_retained, count(*) FROM (
              SELECT place, {census.KeyIdOfRoot(upkeep)} AS key_id,
                (SELECT count(*) FROM {census.Nodes} n WHERE n.lob = p.lob AND n.chunk = p.chunk AND {census.Retention} IS NOT NULL) AS is_retained
              FROM (SELECT DISTINCT place, lob, chunk FROM ({search.Query}) p WHERE store = ?) p) facts
            GROUP BY place, key_id, is_retained
            """;
        foreach (SqlValue[] row in await session.RunSqlAsync(sql, io, census.Store.Id).ConfigureAwait(false))
        {
            PointerPlace place = search.Places[(int)row[0].Whole!.Value];
            string? keyId = KeyCounts.Decode(row[1]);
            long count = row[3].Whole!.Value;
            ChunkFindingKind kindOfCopy = row[2].Whole == 1 ? ChunkFindingKind.RetainedCopies : ChunkFindingKind.UnprotectedCopies;
            Add(keyId is null ? ChunkFindingKind.LostValues : kindOfCopy, place.Table, place.Column, count);
            if (retired.Contains(keyId))
                Add(ChunkFindingKind.FormerKey, place.Table, place.Column, count, keyId);
        }
    }

    /// <summary>Adds the pointers into chunk tables that are not here, as in a table that was restored alone.</summary>
    private async ValueTask AddOtherStoresAsync(CopySearch search, List<ChunkCensus> censuses)
    {
        string sql = $"SELECT place, store, count(*) FROM (SELECT DISTINCT place, store, lob, chunk FROM ({search.Query}) p WHERE is_whole = 1) p GROUP BY place, store";
        foreach (SqlValue[] row in await session.RunSqlAsync(sql, io).ConfigureAwait(false))
        {
            PointerPlace place = search.Places[(int)row[0].Whole!.Value];
            if (!censuses.Exists(census => census.Store.Id == row[1].Reference as string))
                Add(ChunkFindingKind.LostValues, place.Table, place.Column, row[2].Whole!.Value);
        }
    }
}
