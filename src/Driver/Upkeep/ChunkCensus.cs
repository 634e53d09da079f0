using LobDriver.ChunkFormat;
using LobDriver.Chunks;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>The chunked columns of one store, and the queries for what they refer to. Each query gives <c>lob</c> and <c>chunk</c>.</summary>
internal sealed class ChunkCensus(ConnectionSession session, ChunkStore store, IReadOnlyList<(TableInfo Table, ColumnInfo Column)> columns)
{
    public ChunkStore Store => store;

    public IReadOnlyList<(TableInfo Table, ColumnInfo Column)> Columns => columns;

    public bool HasRetention => store.Version >= ChunkLimits.TablesVersion;

    public string Nodes => ChunkEngine.CatalogOf(session).NameOf(store.Tables, "nodes");

    public string Chunks => ChunkEngine.CatalogOf(session).NameOf(store.Tables, "chunks");

    /// <summary>A node's retention, which is NULL if it goes with its last reference.</summary>
    public string Retention => HasRetention ? "retention" : "NULL";

    /// <summary>The queries for the references of each column.</summary>
    public IEnumerable<string> Pointers => columns.Select(each => PointersIn(each.Table, each.Column));

    /// <summary>A row for each reference, from a column or from a node.</summary>
    public string References => Unions.Of(Pointers.Prepend(store.Tables.ChildrenQuery));

    /// <summary>The references with a <c>wanted</c> of 1, and the retained roots with 0.</summary>
    public string Needs => $"SELECT lob, chunk, 1 AS wanted FROM ({References}) r UNION ALL SELECT lob, chunk, 0 FROM {Nodes} WHERE {Retention} IS NOT NULL";

    public static async ValueTask<List<ChunkStore>> ListStoresAsync(ConnectionSession session, IoMode io)
    {
        List<ChunkStore> stores = [];
        foreach (ChunkTables tables in session.ProviderSession.ListChunkTables(io))
        {
            if (await ChunkEngine.CatalogOf(session).FindAsync(tables, null, io).ConfigureAwait(false) is { } found)
                stores.Add(found);
        }

        return stores;
    }

    public static async ValueTask<ChunkCensus> TakeAsync(ConnectionSession session, ChunkStore store, IoMode io) =>
        new(session, store, await ListColumnsAsync(session, store.Tables, chunked: true, io).ConfigureAwait(false));

    /// <summary>Lists the chunked columns, or else the other columns that hold their values in the row.</summary>
    public static async ValueTask<List<(TableInfo Table, ColumnInfo Column)>> ListColumnsAsync(ConnectionSession session, ChunkTables tables, bool chunked, IoMode io)
    {
        List<(TableInfo, ColumnInfo)> found = [];
        foreach (SqlName name in await tables.ListTablesAsync(chunked, io).ConfigureAwait(false))
        {
            if (await session.ProviderSession.DescribeTableAsync(name, fresh: true, io).ConfigureAwait(false) is not { } table)
                continue;
            foreach (ColumnInfo column in table.Columns)
            {
                bool holdsValueInRow = column.Kind is not (LobColumnKind.None or LobColumnKind.Reference);
                if (holdsValueInRow && column.ChunkedId.HasValue == chunked)
                    found.Add((table, column));
            }
        }

        return found;
    }

    public string PointersIn(TableInfo table, ColumnInfo column) => store.Tables.PointersQuery(table, column, ChunkPointer.Mark);

    /// <summary>The nodes that meet a condition and that nothing refers to.</summary>
    public string Unheld(string condition) => $"SELECT lob, chunk FROM {Nodes} WHERE {condition} EXCEPT SELECT lob, chunk FROM ({References}) r";

    /// <summary>Gives the query for the chunks that are stored, here or on other servers.</summary>
    public async ValueTask<string> GetStoredAsync(IoMode io)
    {
        string local = $"SELECT lob, chunk FROM {Chunks}";
        string? remote = store.Tables.Upkeep is { } upkeep ? await upkeep.GetRemoteKeysQueryAsync(io).ConfigureAwait(false) : null;
        return remote is null ? local : $"{local} UNION {remote}";
    }

    /// <summary>Gives SQL for the key id of the root that a row <c>p</c> names: NULL if it is not there, and empty if it has none.</summary>
    public string KeyIdOfRoot(ChunkUpkeep upkeep) => $"(SELECT {upkeep.KeyIdOf("c.data")} FROM {Chunks} c WHERE c.lob = p.lob AND c.chunk = p.chunk)";
}
