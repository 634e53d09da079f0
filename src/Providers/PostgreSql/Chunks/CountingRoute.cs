using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>The way to tables of version 2, where a transaction updates a node once however many references it adds.</summary>
internal class CountingRoute(PgChunkTables tables, PgWire wire) : ChunkRoute(tables)
{
    // The node comes first: while it is locked, nobody can be freeing the chunk.
    private const string AddSharedSql = """
        WITH node AS (
          INSERT INTO lobdriver.nodes AS n VALUES ($1, $2, 1, $3, $4)
          ON CONFLICT (lob, chunk) DO UPDATE SET refs = n.refs + 1, held_in = excluded.held_in WHERE n.held_in IS DISTINCT FROM excluded.held_in RETURNING refs),
        again AS (INSERT INTO lobdriver.pending (changes, retention) SELECT pg_catalog.format('[[%s,%s,1]]', $1, $2), NULL WHERE NOT EXISTS (SELECT FROM node))
        INSERT INTO lobdriver.chunks SELECT $1, $2, $5 FROM node ON CONFLICT DO NOTHING
        """;

    public override ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, IoMode io) => tables.AddAsync(chunks, AddSharedSql, io);

    public override ValueTask<bool> TryHoldAsync(ChunkKey key, IoMode io) =>
        wire.ScalarAsync<bool>(PgIo.Command("SELECT lobdriver.try_hold($1, $2)", PgIo.Value(key.Lob), PgIo.Value(key.Chunk)), io);
}
