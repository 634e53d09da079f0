using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>The chunk tables in the schema <c>lobdriver</c>. The server side is in Chunks.sql and Counting.sql.</summary>
internal sealed class PgChunkTables(PgWire wire) : ChunkTables
{
    // A subquery for each key keeps the order, and needs no join that stale statistics could turn into a scan.
    private const string ReadSql = """
        SELECT (place - 1)::int4, (SELECT data FROM lobdriver.chunks c WHERE c.lob = k.lob AND c.chunk = k.chunk)
        FROM ROWS FROM (pg_catalog.unnest($1), pg_catalog.unnest($2)) WITH ORDINALITY AS k (lob, chunk, place)
        """;

    private const string AddSql = "WITH node AS (INSERT INTO lobdriver.nodes VALUES ($1, $2, 1, $3, $4)) INSERT INTO lobdriver.chunks VALUES ($1, $2, $5)";

    // The node comes first: while it is locked, nobody can be freeing the chunk.
    private const string AddSharedSql = """
        WITH node AS (INSERT INTO lobdriver.nodes AS n VALUES ($1, $2, 1, $3, $4) ON CONFLICT (lob, chunk) DO UPDATE SET refs = n.refs + 1 RETURNING refs)
        INSERT INTO lobdriver.chunks SELECT $1, $2, $5 FROM node ON CONFLICT DO NOTHING
        """;

    private const string TablesSql = """
        SELECT n.nspname::text, c.relname::text FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
        WHERE c.relkind IN ('r', 'p', 'm') AND c.relispopulated AND n.nspname !~ '^pg_' AND n.nspname NOT IN ('information_schema', 'lobdriver')
          AND CASE WHEN $1 THEN EXISTS (SELECT FROM pg_catalog.pg_trigger g WHERE g.tgrelid = c.oid AND g.tgparentid = 0 AND pg_catalog.starts_with(g.tgname, $2))
            ELSE NOT c.relispartition AND pg_catalog.has_table_privilege(c.oid, 'SELECT') END
        """;

    private readonly PgChunkUpkeep _upkeep = new(wire);

    public override ChunkUpkeep Upkeep => _upkeep;

    public override string RouteExpression => ChunkScripts.FeaturesSql;

    public override int ReadAhead => wire.Context.Options.ReadAhead;

    public override string ShareClause => "FOR KEY SHARE";

    public override string ChildrenQuery =>
        "SELECT (child -> 0)::int8 AS lob, (child -> 1)::int8 AS chunk FROM lobdriver.nodes, pg_catalog.jsonb_array_elements(children::jsonb) child";

    public override ChunkRoute? GetRoute(int version, long route)
    {
        if (version == 1)
            return null;
        var features = (ChunkFeatures)route;
        var direct = new CountingRoute(this, wire, isSpread: features.HasFlag(ChunkFeatures.Shards));
        if (!features.HasFlag(ChunkFeatures.Tenants))
            return direct;
        var tenant = new TenantRoute(this, wire);
        return features.HasFlag(ChunkFeatures.ReadsAllChunks) ? new RoleRoute(this, direct, tenant) : new RoleRoute(this, tenant, direct);
    }

    public override SqlName NameOf(string table) => new("lobdriver", table);

    public override string InlineType(bool isText) => isText ? "text" : "bytea";

    public override string PointersQuery(TableInfo table, ColumnInfo column, string prefix) =>
        $"SELECT pg_catalog.substr(p, 30, 19)::int8 AS lob, pg_catalog.substr(p, 50, 19)::int8 AS chunk FROM ({PgColumnChange.Pointers(table, column)}) v WHERE pg_catalog.starts_with(p, '{prefix}')";

    public override ValueTask<bool> ExistAsync(IoMode io) => wire.QueryAsync(
        PgIo.Command("SELECT FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE n.nspname = 'lobdriver' AND c.relname = 'store'"), reader => reader.ReadAsync(io), io);

    public override async ValueTask<bool> CreateAsync(int partitions, IoMode io)
    {
        if (await ExistOrLockAsync(io).ConfigureAwait(false))
        {
            await ChunkAccess.ThrowIfMayNotAttachAsync(wire, io).ConfigureAwait(false);
            return false;
        }

        await ChunkScripts.CreateAsync(wire, partitions, io).ConfigureAwait(false);
        return true;
    }

    public override ValueTask ReadAsync(IReadOnlyList<ChunkKey> keys, Action<int, ReadOnlySpan<byte>> sink, IoMode io)
    {
        NpgsqlBatchCommand query = PgIo.Command(ReadSql, PgIo.Value(keys.Select(key => key.Lob).ToArray()), PgIo.Value(keys.Select(key => key.Chunk).ToArray()));
        return ChunkReplies.ReadAsync(wire, [query], sink, io);
    }

    public override ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, IoMode io) => AddAsync(chunks, AddSharedSql, io);

    // A cancel request could be lost between two statements, and Npgsql would then break the connection.
    public ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, string addSharedSql, IoMode io) => wire.ExecuteUntimedAsync(
        io.Uncancellable,
        [.. chunks.Select(chunk => PgIo.Command(
            chunk.Key.Lob < 0 ? addSharedSql : AddSql, PgIo.Value(chunk.Key.Lob), PgIo.Value(chunk.Key.Chunk), PgIo.Value(chunk.Height), PgIo.Value(chunk.Children), PgIo.Value(chunk.Data)))]);

    public override ValueTask<bool> TryHoldAsync(ChunkKey key, IoMode io) =>
        wire.ScalarAsync<bool>(PgIo.Command("UPDATE lobdriver.nodes SET refs = refs + 1 WHERE lob = $1 AND chunk = $2 RETURNING true", PgIo.Value(key.Lob), PgIo.Value(key.Chunk)), io);

    public override ValueTask AdjustAsync(string changes, IoMode io) =>
        wire.ExecuteUntimedAsync(io.Uncancellable, PgIo.Command("INSERT INTO lobdriver.pending (changes) VALUES ($1)", PgIo.Value(changes)));

    public override string? WhyRowsEscape(TableInfo table) => table is PgTable { HasHeirs: true } parent
        ? $"Other tables inherit from {parent.Name.Name}, and their rows would lose their chunks. Detach them with NO INHERIT, and run ANALYZE on it."
        : null;

    public override ValueTask BeforeConvertingAsync(TableInfo table, ColumnInfo column, IoMode io) => new PgColumnChange(wire, (PgTable)table, column, io).CheckAsync();

    public override ValueTask AttachAsync(TableInfo table, ColumnInfo column, long id, bool isEncrypted, IoMode io) =>
        new PgColumnChange(wire, (PgTable)table, column, io).AttachAsync(id, isEncrypted);

    public override ValueTask DetachAsync(TableInfo table, ColumnInfo column, IoMode io) => new PgColumnChange(wire, (PgTable)table, column, io).DetachAsync();

    public override async ValueTask<IReadOnlyList<SqlName>> ListTablesAsync(bool chunkedOnly, IoMode io) => await wire.ListAsync(
        PgIo.Command(TablesSql, PgIo.Value(chunkedOnly), PgIo.Value(ChunkNames.Prefix)), row => new SqlName(row.GetString(0), row.GetString(1)), io).ConfigureAwait(false);

    public override async ValueTask BeforeCountingAsync(bool locks, IoMode io)
    {
        await _upkeep.SettleAsync(io).ConfigureAwait(false);
        if (locks)
            await _upkeep.BeforeRecountingAsync(io).ConfigureAwait(false);
    }

    public override ValueTask AddNativeTwinAsync(TableInfo table, ColumnInfo column, string twin, IoMode io) =>
        new PgColumnChange(wire, (PgTable)table, column, io).AddNativeTwinAsync(twin);

    public override ValueTask TakeOverAsync(TableInfo table, ColumnInfo column, ColumnInfo twin, IoMode io) =>
        new PgColumnChange(wire, (PgTable)table, column, io).TakeOverAsync((PgColumn)twin);

    /// <summary>Says whether the tables exist. If not, nobody else creates them until the transaction ends.</summary>
    private async ValueTask<bool> ExistOrLockAsync(IoMode io)
    {
        if (await ExistAsync(io).ConfigureAwait(false))
            return true;
        await ServerScripts.LockAsync(wire, io).ConfigureAwait(false);
        return await ExistAsync(io).ConfigureAwait(false);
    }
}
