using System.Security.Cryptography;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>A connection's chunk stores, and the options of their columns. Callers hold the gate.</summary>
internal sealed class ChunkCatalog(ConnectionSession session) : IDisposable
{
    private readonly Dictionary<ChunkTables, ChunkStore> _stores = [];
    private readonly ChunkCodec _codec = new(session.Options);

    public StorageBatch Batch => field ??= new ChunkBatch();

    /// <summary>Creates the tables unless they exist, and says whether it did.</summary>
    public async ValueTask<bool> CreateAsync(ChunkTables tables, int partitions, IoMode io)
    {
        if (!await tables.CreateAsync(partitions, io).ConfigureAwait(false))
            return false;
        await session.RunSqlAsync(
            $"INSERT INTO {tables.NameOf("store")} (id, version, salt) VALUES (?, ?, ?)", io, RandomNumberGenerator.GetHexString(16, lowercase: true), ChunkErrors.Version, RandomNumberGenerator.GetHexString(64)).ConfigureAwait(false);
        return true;
    }

    /// <summary>Gives the store of a set of tables, or null if they do not exist. It is read again unless it is known to have the id.</summary>
    public async ValueTask<ChunkStore?> FindAsync(ChunkTables tables, string? id, IoMode io)
    {
        if (_stores.TryGetValue(tables, out ChunkStore? known) && known.Id == id)
            return known;
        if (!await tables.ExistAsync(io).ConfigureAwait(false)
            || await session.RunSqlAsync($"SELECT version, id, salt FROM {tables.NameOf("store")}", io.Uncancellable).ConfigureAwait(false) is not [var row])
        {
            return null;
        }

        return Remember(tables, row);
    }

    public async ValueTask<ChunkStore> GetAsync(ChunkTables tables, string? id, IoMode io) => await FindAsync(tables, id, io).ConfigureAwait(false) ?? throw ChunkErrors.NoTables();

    /// <summary>Gives the value that a pointer names, as a storage of its own; null if it is no pointer into this database. This call takes the gate itself.</summary>
    public ValueTask<ChunkedStorage?> DereferenceAsync(ChunkPointer? pointer, IoMode io) =>
        pointer is null ? default : session.RunAsync(() => FindValueAsync(pointer.Value, io), io, onlyReads: true);

    /// <summary>Gives a column's options, or null if it is no longer chunked. For a writer, it stays chunked until the scope ends, and its key is checked.</summary>
    public async ValueTask<(ChunkStore Store, ChunkedLobOptions Options)?> ReadColumnAsync(ChunkTables tables, long id, bool writes, IoMode io)
    {
        string sql = $"SELECT s.version, s.id, s.salt, c.* FROM {tables.NameOf("store")} s, "
            + $"(SELECT compress, deduplicate, key_id, key_check FROM {tables.NameOf("columns")} WHERE id = ? {(writes ? tables.ShareClause : "")}) c";
        if (await session.RunSqlAsync(sql, io.Uncancellable, id).ConfigureAwait(false) is not [var row])
            return null;
        ChunkStore store = Remember(tables, row);
        var options = new ChunkedLobOptions { Compress = row[3].Whole != 0, Deduplicate = row[4].Whole != 0, KeyId = row[5].Reference as string };
        return !writes || _codec.Cipher.CheckOf(options.KeyId, store.Salt) == row[6].Reference as string ? (store, options) : throw ChunkErrors.WrongKey(options.KeyId ?? "");
    }

    public async ValueTask WriteColumnAsync(ChunkStore store, long id, ChunkedLobOptions options, IoMode io) => await session.RunSqlAsync(
        $"""
        INSERT INTO {store.Tables.NameOf("columns")} (id, compress, deduplicate, key_id, key_check) VALUES (?, ?, ?, ?, ?)
        ON CONFLICT (id) DO UPDATE SET compress = excluded.compress, deduplicate = excluded.deduplicate, key_id = excluded.key_id, key_check = excluded.key_check
        """,
        io,
        [id, options.Compress ? 1 : 0, options.Deduplicate ? 1 : 0, options.KeyId, _codec.Cipher.CheckOf(options.KeyId, store.Salt)]).ConfigureAwait(false);

    public void Dispose() => _codec.Dispose();

    private async ValueTask<ChunkedStorage?> FindValueAsync(ChunkPointer pointer, IoMode io)
    {
        foreach (ChunkTables tables in session.Provider.ListChunkTables(io))
        {
            if (await FindAsync(tables, pointer.Store, io).ConfigureAwait(false) is { } store && store.Id == pointer.Store)
                return new ChunkedStorage(session, await store.LoadAsync([pointer.Root], io).ConfigureAwait(false) is [{ } found] ? found : throw ChunkedStorage.Gone());
        }

        return null;
    }

    private ChunkStore Remember(ChunkTables tables, SqlValue[] row)
    {
        if (row[0].Whole is > ChunkErrors.Version and long newer)
            throw ChunkErrors.Newer(newer);
        string id = (string)row[1].Reference!;
        return _stores.TryGetValue(tables, out ChunkStore? known) && known.Id == id ? known : _stores[tables] = new ChunkStore(tables, id, Convert.FromHexString((string)row[2].Reference!), _codec);
    }
}
