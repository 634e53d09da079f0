using LobDriver.Providers;
using Npgsql;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>The way to the chunks for a role that has no rights to their tables. The server side is in Tenants.sql.</summary>
internal sealed class TenantRoute(PgChunkTables tables, PgWire wire) : ChunkRoute(tables)
{
    private const string AskSql = "SELECT pg_catalog.set_config('lobdriver.keys', $1, true) || pg_catalog.set_config('lobdriver.trail', $2, true) IS NULL";
    private const string ReadSql = "SELECT (place - 1)::int4, data FROM lobdriver.reachable ORDER BY place";

    public override bool MayDeduplicate => false;

    public override ValueTask ReadAsync(IReadOnlyList<ChunkKey> keys, IReadOnlyCollection<ChunkKey> trail, Action<int, ReadOnlySpan<byte>> sink, IoMode io) =>
        ChunkReplies.ReadAsync(wire, [PgIo.Command(AskSql, Json(keys), Json(trail)), PgIo.Command(ReadSql)], sink, io);

    public override ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, IoMode io) => wire.ExecuteUntimedAsync(io.Uncancellable, [.. chunks.Select(Add)]);

    public override async ValueTask<bool> TryHoldAsync(ChunkKey key, IoMode io)
    {
        NpgsqlBatchCommand hold = PgIo.Command("INSERT INTO lobdriver.requests (children, trail) VALUES ($1, $1)", Json([key]));
        await wire.ExecuteAsync(io, hold).ConfigureAwait(false);
        return hold.Rows == 1;
    }

    // The server has counted as the chunks came.
    public override ValueTask AdjustAsync(string changes, IoMode io) => default;

    private static NpgsqlBatchCommand Add(NewChunk chunk) => PgIo.Command(
        "INSERT INTO lobdriver.requests VALUES ($1, $2, $3, $4, $5, $6)",
        PgIo.Value(chunk.Key.Lob),
        PgIo.Value(chunk.Key.Chunk),
        PgIo.Value(chunk.Height),
        PgIo.Value(chunk.Children),
        PgIo.Value(chunk.Data),
        Json(chunk.Trail ?? []));

    private static NpgsqlParameter Json(IEnumerable<ChunkKey> keys) => PgIo.Value($"[{string.Join(',', keys.Select(key => Invariant($"[{key.Lob},{key.Chunk}]")))}]");
}
