using LobDriver.ChunkFormat;
using LobDriver.Providers;
using LobDriver.Session;
using static System.FormattableString;

namespace LobDriver.Upkeep;

/// <summary>The ordinary columns of a database, and the query for the pointers that have been copied into them.</summary>
internal sealed class CopySearch(IReadOnlyList<PointerPlace> places)
{
    // A database needs hundreds of kilobytes to plan the search of each.
    private const int PlacesInQuery = 50;

    // The parts of lobdriver:1:STORE:LOB:CHUNK.
    private const string Parts = "substr(pointer, 13, 16) AS store, CAST(substr(pointer, 30, 19) AS BIGINT) AS lob, CAST(substr(pointer, 50, 19) AS BIGINT) AS chunk";

    public IReadOnlyList<PointerPlace> Places => places;

    /// <summary>Each gives the index of the <c>place</c>, <c>store</c>, <c>lob</c>, <c>chunk</c> and <c>is_whole</c>, for some of the columns that can be read.</summary>
    public IEnumerable<string> Queries => places.Index().Where(each => each.Item.Obstacle is null).Select(each => QueryOf(each.Index)).Chunk(PlacesInQuery).Select(Unions.Of);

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
        foreach (string query in search.Queries)
        {
            string sql = $"SELECT min(place) FROM ({query}) p WHERE store = ? AND is_whole = 1 AND (lob, chunk) IN ({roots})";
            if (await session.RunSqlAsync(sql, io, store.Id).ConfigureAwait(false) is [[{ Whole: long index }]])
                return $"{search.Places[(int)index].Table.Name}.{search.Places[(int)index].Column}";
        }

        return null;
    }

    /// <summary>Whether an ordinary column has pointers to stored values inside longer ones, where no search would find them once it is chunked.</summary>
    public static async ValueTask<bool> HasPointersInsideAsync(ConnectionSession session, ChunkStore store, SqlName table, string column, IoMode io)
    {
        CopySearch all = await PrepareAsync(session, io).ConfigureAwait(false);
        if (new CopySearch([.. all.Places.Where(place => place.Table == table && place.Column == column)]).Queries.SingleOrDefault() is not { } query)
            return false;
        string nodes = new ChunkCensus(session, store, []).Nodes;
        string sql = $"SELECT 1 FROM ({query}) p WHERE store = ? AND is_whole = 0 AND EXISTS (SELECT 1 FROM {nodes} n WHERE n.lob = p.lob AND n.chunk = p.chunk) LIMIT 1";
        return await session.RunSqlAsync(sql, io, store.Id).ConfigureAwait(false) is [_];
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
