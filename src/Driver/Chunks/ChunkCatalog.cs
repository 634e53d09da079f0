using System.Security.Cryptography;
using LobDriver.ChunkFormat;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>A connection's chunk stores, and the options of their columns. Callers hold the gate.</summary>
internal sealed class ChunkCatalog(ConnectionSession session) : IDisposable
{
    private const int StoreIdDigits = 16;
    private const int SaltDigits = 64;

    private readonly Dictionary<ChunkTables, ChunkStore> _stores = [];
    private readonly Dictionary<ChunkStore, long> _epochsOfReading = [];
    private readonly ChunkCodec _codec = new(session.Options);

    public StorageBatch Batch => field ??= new ChunkBatch();

    /// <summary>Creates the tables unless they exist, and says whether it did.</summary>
    public async ValueTask<bool> CreateAsync(ChunkTables tables, int partitions, IoMode io)
    {
        if (!await tables.CreateAsync(partitions, io).ConfigureAwait(false))
            return false;
        string id = RandomNumberGenerator.GetHexString(StoreIdDigits, lowercase: true);
        string salt = RandomNumberGenerator.GetHexString(SaltDigits);
        await session.ChangeAsync($"INSERT INTO {NameOf(tables, "store")} (id, version, salt) VALUES (?, ?, ?)", io, id, LatestVersionOf(tables), salt).ConfigureAwait(false);
        return true;
    }

    /// <summary>Gives the store of a set of tables, or null if they do not exist. It is read again unless it is known to have the id.</summary>
    public async ValueTask<ChunkStore?> FindAsync(ChunkTables tables, string? id, IoMode io)
    {
        // A rollback may have undone an upgrade, and SET ROLE may have changed the route.
        if (_stores.TryGetValue(tables, out ChunkStore? known) && known.Id == id && _epochsOfReading[known] == session.SchemaEpoch)
            return known;
        if (!await tables.ExistAsync(io).ConfigureAwait(false))
            return null;
        List<SqlValue[]> rows = await session.RunSqlAsync($"SELECT version, id, salt, {tables.RouteExpression} FROM {NameOf(tables, "store")}", io.Uncancellable).ConfigureAwait(false);
        return rows is [var row] ? Remember(tables, row) : null;
    }

    public async ValueTask<ChunkStore> GetAsync(ChunkTables tables, string? id, IoMode io) => await FindAsync(tables, id, io).ConfigureAwait(false) ?? throw ChunkErrors.NoTables();

    /// <summary>Gives the value that a pointer names; null if it is no pointer into this database.</summary>
    public async ValueTask<ChunkedValue?> FindValueAsync(ChunkPointer pointer, IoMode io)
    {
        foreach (ChunkTables tables in session.ProviderSession.ListChunkTables(io))
        {
            ChunkStore? store = await FindAsync(tables, pointer.Store, io).ConfigureAwait(false);
            if (store is null || store.Id != pointer.Store)
                continue;
            ChunkedValue?[] found = await store.LoadAsync([pointer.Root], io).ConfigureAwait(false);
            return found[0] ?? throw ChunkErrors.Gone();
        }

        return null;
    }

    /// <summary>Gives the options for a column's values, or null if it is no longer chunked. For a writer, it stays chunked until the scope ends, and its key is checked.</summary>
    public async ValueTask<ChunkColumn?> ReadColumnAsync(ChunkTables tables, long id, bool writes, IoMode io)
    {
        string lockClause = writes ? tables.ShareClause : "";
        string sql = $"SELECT s.version, s.id, s.salt, {tables.RouteExpression}, c.* FROM {NameOf(tables, "store")} s, "
            + $"(SELECT compress, deduplicate, key_id, key_check FROM {NameOf(tables, "columns")} WHERE id = ? {lockClause}) c";
        List<SqlValue[]> rows = await session.RunSqlAsync(sql, io.Uncancellable, id).ConfigureAwait(false);
        if (rows is not [[.., var compress, var deduplicate, var keyId, var keyCheck] row])
            return null;

        ChunkStore store = Remember(tables, row);
        var options = new ChunkedLobOptions { Compress = compress.Whole != 0, Deduplicate = deduplicate.Whole != 0, KeyId = keyId.Reference as string };
        if (writes && _codec.Cipher.CheckOf(options.KeyId, store.Salt) != keyCheck.Reference as string)
            throw ChunkErrors.WrongKey(options.KeyId ?? "");
        return new ChunkColumn(store, options);
    }

    // Two statements serve where each database spells an upsert in its own way. The id of a new column is random, so no one else inserts it.
    public async ValueTask WriteColumnAsync(ChunkStore store, long id, ChunkedLobOptions options, IoMode io)
    {
        string columns = NameOf(store.Tables, "columns");
        string? keyCheck = _codec.Cipher.CheckOf(options.KeyId, store.Salt);
        object?[] values = [options.Compress ? 1 : 0, options.Deduplicate ? 1 : 0, options.KeyId, keyCheck, id];
        long updated = await session.ChangeAsync($"UPDATE {columns} SET compress = ?, deduplicate = ?, key_id = ?, key_check = ? WHERE id = ?", io, values).ConfigureAwait(false);
        if (updated == 0)
            await session.ChangeAsync($"INSERT INTO {columns} (compress, deduplicate, key_id, key_check, id) VALUES (?, ?, ?, ?, ?)", io, values).ConfigureAwait(false);
    }

    public async ValueTask DeleteColumnAsync(ChunkTables tables, long id, IoMode io) =>
        await session.ChangeAsync($"DELETE FROM {NameOf(tables, "columns")} WHERE id = ?", io, id).ConfigureAwait(false);

    /// <summary>Gives the quoted name of one of the chunk tables.</summary>
    public string NameOf(ChunkTables tables, string table) => session.Syntax.QuoteName(tables.NameOf(table));

    public void Dispose() => _codec.Dispose();

    private static int LatestVersionOf(ChunkTables tables) => tables.Upkeep is null ? 1 : ChunkLimits.TablesVersion;

    /// <summary>Takes a row that starts with the store's version, id, salt and route.</summary>
    private ChunkStore Remember(ChunkTables tables, SqlValue[] row)
    {
        (long version, string id, string salt, long route) = (row[0].Whole!.Value, (string)row[1].Reference!, (string)row[2].Reference!, row[3].Whole!.Value);
        if (version > LatestVersionOf(tables))
            throw ChunkErrors.Newer(version, LatestVersionOf(tables));
        if (!_stores.TryGetValue(tables, out ChunkStore? store) || store.Id != id)
        {
            store = new ChunkStore(tables, id, Convert.FromHexString(salt), _codec);
            _stores[tables] = store;
        }

        store.Version = (int)version;
        store.Route = tables.GetRoute(store.Version, route) ?? new DirectRoute(tables);
        _epochsOfReading[store] = session.SchemaEpoch;
        return store;
    }
}
