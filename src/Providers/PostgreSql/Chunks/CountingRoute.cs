using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>The way to tables of version 2, where a transaction updates a node once however many references it adds.</summary>
internal sealed class CountingRoute(PgChunkTables tables, PgWire wire, bool isSpread) : ChunkRoute(tables)
{
    // The node comes first: while it is locked, nobody can be freeing the chunk.
    private const string AddSharedSql = """
        WITH node AS (
          INSERT INTO lobdriver.nodes AS n VALUES ($1, $2, 1, $3, $4)
          ON CONFLICT (lob, chunk) DO UPDATE SET refs = n.refs + 1, held_in = excluded.held_in WHERE n.held_in IS DISTINCT FROM excluded.held_in RETURNING refs),
        again AS (INSERT INTO lobdriver.pending (changes, retention) SELECT pg_catalog.format('[[%s,%s,1]]', $1, $2), NULL WHERE NOT EXISTS (SELECT FROM node))
        INSERT INTO lobdriver.chunks SELECT $1, $2, $5 FROM node ON CONFLICT DO NOTHING
        """;

    public override async ValueTask ReadAsync(IReadOnlyList<ChunkKey> keys, IReadOnlyCollection<ChunkKey> trail, Action<int, ReadOnlySpan<byte>> sink, IoMode io)
    {
        int next = 0;
        if (!isSpread || !keys.Any(FarChunks.IsData))
        {
            await tables.ReadAsync(keys, TakeUntilDataIsMissing, io).ConfigureAwait(false);
            if (!MissesDataBefore(keys.Count))
                return;

            // The chunks may have been spread since the store was read.
            isSpread = (await ChunkScripts.ReadFeaturesAsync(wire, io).ConfigureAwait(false)).HasFlag(ChunkFeatures.Shards);
        }

        ChunkKey[] rest = [.. keys.Skip(next)];
        if (isSpread)
            await FarChunks.ReadAsync(wire, rest, isWanted: trail.Count > 0, TakeRest, io).ConfigureAwait(false);
        else
            await tables.ReadAsync(rest, TakeRest, io).ConfigureAwait(false);

        bool MissesDataBefore(int end) => next < end && keys.Take(next..end).Any(FarChunks.IsData);

        void TakeUntilDataIsMissing(int index, ReadOnlySpan<byte> stored)
        {
            if (MissesDataBefore(index))
                return;
            sink(index, stored);
            next = index + 1;
        }

        void TakeRest(int index, ReadOnlySpan<byte> stored) => sink(next + index, stored);
    }

    public override ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, IoMode io) => tables.AddAsync(chunks, AddSharedSql, io);

    public override ValueTask<bool> TryHoldAsync(ChunkKey key, IoMode io) =>
        wire.ScalarAsync<bool>(PgIo.Command("SELECT lobdriver.try_hold($1, $2)", PgIo.Value(key.Lob), PgIo.Value(key.Chunk)), io);
}
