using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Reads and sweeps the chunks of data that are on other servers. Their nodes, and all roots and branches, stay here.</summary>
internal static class FarChunks
{
    public const string KeysQuery = "SELECT lob, chunk FROM lobdriver.far_chunks JOIN lobdriver.nodes USING (lob, chunk)";

    // The server sorts so many in memory.
    private const int MaxKeysInQuery = 16;

    // One LOB's chunks are on one server, and the others are not asked. A chunk that has not been moved yet is still here,
    // and one without a node has been freed.
    private const string ReadSql = """
        WITH far AS MATERIALIZED (SELECT chunk, data FROM lobdriver.far_chunks WHERE lob = $1 AND chunk = ANY ($2))
        SELECT (place - 1 + $3)::int4, coalesce(far.data, (SELECT data FROM lobdriver.chunks c WHERE c.lob = $1 AND c.chunk = k.chunk))
        FROM pg_catalog.unnest($2) WITH ORDINALITY AS k (chunk, place) LEFT JOIN far USING (chunk)
        WHERE (SELECT true FROM lobdriver.nodes n WHERE n.lob = $1 AND n.chunk = k.chunk) ORDER BY place
        """;

    private const string ListUnusedSql = """
        INSERT INTO lobdriver.far_unused SELECT lob, chunk FROM lobdriver.far_chunks EXCEPT SELECT lob, chunk FROM lobdriver.nodes ON CONFLICT DO NOTHING
        """;

    /// <summary>A node's number starts with its height, and a deduplicated chunk is always data.</summary>
    public static bool IsData(ChunkKey key) => key.Lob < 0 || key.Chunk >> (ChunkTables.TextBit + 1) == 0;

    /// <summary>Reads as <see cref="ChunkTables.ReadAsync"/> does. If the chunks are wanted for a value, one that is missing may be a conflict.</summary>
    public static async ValueTask ReadAsync(PgWire wire, ChunkKey[] keys, bool isWanted, Action<int, ReadOnlySpan<byte>> sink, IoMode io)
    {
        bool mayBeStale = isWanted && wire.OwnTransaction is null && await wire.InTransactionAsync(io).ConfigureAwait(false);
        int received = 0;
        await ChunkReplies.ReadAsync(wire, [.. QueriesFor(keys)], Take, io).ConfigureAwait(false);
        if (mayBeStale && received < keys.Length && await HasNodeAsync(wire, keys[received], io).ConfigureAwait(false))
            throw Stale();

        void Take(int index, ReadOnlySpan<byte> stored)
        {
            if (mayBeStale && index != received)
                return;
            sink(index, stored);
            received++;
        }
    }

    /// <summary>Makes this transaction's commit wait for the disk, for one after which something is deleted on another server.</summary>
    public static NpgsqlBatchCommand CommitDurably() =>
        new("SELECT pg_catalog.set_config('synchronous_commit', 'on', true) WHERE pg_catalog.current_setting('synchronous_commit') <> 'remote_apply'");

    public static async ValueTask ThrowIfCopyAsync(PgWire wire, IoMode io)
    {
        if (await wire.ScalarAsync<bool>(PgIo.Command("SELECT lobdriver.owns_far_tables()"), io).ConfigureAwait(false))
            return;
        throw new InvalidOperationException("The vacuum freed nothing, because this database is a copy of the one that spread its chunks, which may still need them. "
            + "Call SpreadChunks, which gives this one tables of its own. If the original is gone for good, run: UPDATE lobdriver.far_home SET home = lobdriver.this_database()");
    }

    /// <summary>Lists those without a node for the sweep. The caller has locked the nodes, so no writer is between its two commits.</summary>
    public static ValueTask ListUnusedAsync(PgWire wire, IoMode io) => wire.ExecuteUntimedAsync(io, CommitDurably(), PgIo.Command(ListUnusedSql));

    public static ValueTask SweepAsync(PgWire wire, IoMode io) => wire.ExecuteUntimedAsync(io, PgIo.Command("SELECT lobdriver.sweep_far()"));

    private static ValueTask<bool> HasNodeAsync(PgWire wire, ChunkKey key, IoMode io) =>
        wire.QueryAsync(PgIo.Command("SELECT FROM lobdriver.nodes WHERE lob = $1 AND chunk = $2", PgIo.Value(key.Lob), PgIo.Value(key.Chunk)), reader => reader.ReadAsync(io), io);

    private static IEnumerable<NpgsqlBatchCommand> QueriesFor(ChunkKey[] keys)
    {
        for (int start = 0; start < keys.Length;)
        {
            long lob = keys[start].Lob;
            long[] chunks = [.. keys.Skip(start).Take(MaxKeysInQuery).TakeWhile(key => key.Lob == lob).Select(key => key.Chunk)];
            yield return PgIo.Command(ReadSql, PgIo.Value(lob), PgIo.Value(chunks), PgIo.Value(start));
            start += chunks.Length;
        }
    }

    // postgres_fdw keeps one snapshot of each server for a whole transaction, even one that is read committed.
    private static LobDriverException Stale() => new(
        LobErrorCode.Conflict,
        "A chunk is not on its server as this transaction first saw that. Run the transaction again; if the error stays, Verify tells whether the chunk is lost.",
        sqlState: PostgresErrorCodes.SerializationFailure);
}
