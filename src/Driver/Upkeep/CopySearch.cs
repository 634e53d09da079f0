using LobDriver.ChunkFormat;
using LobDriver.Providers;
using LobDriver.Session;
using static System.FormattableString;

namespace LobDriver.Upkeep;

/// <summary>The ordinary columns of a database, and the query for the pointers that have been copied into them.</summary>
internal sealed class CopySearch(IReadOnlyList<PointerPlace> places)
{
    private const string Nothing = "SELECT 0 AS place, '' AS store, 0 AS lob, 0 AS chunk, 0 AS is_whole WHERE 1 = 0";

    // The parts of lobdriver:1:STORE:LOB:CHUNK.
    private const string Parts = "substr(pointer, 13, 16) AS store, CAST(substr(pointer, 30, 19) AS BIGINT) AS lob, CAST(substr(pointer, 50, 19) AS BIGINT) AS chunk";

    public IReadOnlyList<PointerPlace> Places => places;

    /// <summary>Gives <c>store</c>, <c>lob</c>, <c>chunk</c>, <c>is_whole</c> and the index of the <c>place</c>, from the columns that can be read.</summary>
    public string Query => Unions.Of(places.Index().Where(each => each.Item.Obstacle is null).Select(each => QueryOf(each.Index)).DefaultIfEmpty(Nothing));

    public static async ValueTask<CopySearch> PrepareAsync(ConnectionSession session, IoMode io)
    {
        List<PointerPlace> found = [];
        foreach (ChunkTables tables in session.ProviderSession.ListChunkTables(io))
        {
            if (tables.Upkeep is { } upkeep)
                found.AddRange(await upkeep.ListPlacesAsync(io).ConfigureAwait(false));
        }

        return new CopySearch(found);
    }

    /// <summary>Names a column that has one of some roots as a whole value; null if none does.</summary>
    public static async ValueTask<string?> FindHolderAsync(ConnectionSession session, ChunkStore store, string roots, IoMode io)
    {
        if (store.Tables.Upkeep is null)
            return await FindHolderByColumnAsync(session, store, roots, io).ConfigureAwait(false);

        CopySearch search = await PrepareAsync(session, io).ConfigureAwait(false);
        string sql = $"SELECT min(place) FROM ({search.Query}) p WHERE store = ? AND is_whole = 1 AND (lob, chunk) IN ({roots})";
        if (await session.RunSqlAsync(sql, io, store.Id).ConfigureAwait(false) is not [[{ Whole: long index }]])
            return null;
        PointerPlace holder = search.Places[(int)index];
        return $"{holder.Table.Name}.{holder.Column}";
    }

    private static async ValueTask<string?> FindHolderByColumnAsync(ConnectionSession session, ChunkStore store, string roots, IoMode io)
    {
        foreach ((TableInfo table, ColumnInfo column) in await ChunkCensus.ListColumnsAsync(session, store.Tables, chunked: false, io).ConfigureAwait(false))
        {
            string pointers = store.Tables.PointersQuery(table, column, ChunkPointer.PrefixOf(store.Id));
            if (await session.RunSqlAsync($"SELECT 1 FROM ({pointers}) p WHERE (lob, chunk) IN ({roots}) LIMIT 1", io).ConfigureAwait(false) is [_])
                return $"{table.QualifiedName.Name}.{column.Name}";
        }

        return null;
    }

    private string QueryOf(int index) => Invariant($"SELECT {index} AS place, {Parts}, is_whole FROM ({places[index].Query}) m");
}
