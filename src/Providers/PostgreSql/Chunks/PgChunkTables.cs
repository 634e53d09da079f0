using System.Buffers;
using System.Data;
using LobDriver.Providers;
using Npgsql;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>The chunk tables in the schema <c>lobdriver</c>. The server side is in Chunks.sql.</summary>
internal sealed class PgChunkTables(PgWire wire) : ChunkTables
{
    /// <summary>What the name of a chunked column's trigger starts with. The column's id follows.</summary>
    public const string TriggerPrefix = "lobdriver_chunks_";

    // A subquery for each key keeps the order, and needs no join that stale statistics could turn into a scan.
    private const string ReadSql = """
        SELECT (SELECT data FROM lobdriver.chunks c WHERE c.lob = k.lob AND c.chunk = k.chunk) FROM ROWS FROM (pg_catalog.unnest($1), pg_catalog.unnest($2)) k (lob, chunk)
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

    public override int ReadAhead => wire.Context.Options.ReadAhead;

    public override string ShareClause => "FOR KEY SHARE";

    public override string ChildrenQuery =>
        "SELECT (child -> 0)::int8 AS lob, (child -> 1)::int8 AS chunk FROM lobdriver.nodes, pg_catalog.jsonb_array_elements(children::jsonb) child";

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
            await ChunkAccess.PrepareToAttachAsync(wire, io).ConfigureAwait(false);
            return false;
        }

        IEnumerable<string> parts =
            from table in (string[])["nodes", "chunks"]
            from part in Enumerable.Range(0, partitions > 1 ? partitions : 0)
            select Invariant($"CREATE TABLE lobdriver.{table}_{part} PARTITION OF lobdriver.{table} FOR VALUES WITH (MODULUS {partitions}, REMAINDER {part});");
        string script = ServerScripts.Read("Chunks.sql").Replace("/* partitioning */", partitions > 1 ? "PARTITION BY HASH (lob)" : "", StringComparison.Ordinal);
        await ServerScripts.InstallAsync(wire, script + string.Concat(parts), "the chunk tables", io).ConfigureAwait(false);
        return true;
    }

    public override async ValueTask ReadAsync(IReadOnlyList<ChunkKey> keys, Action<int, ReadOnlySpan<byte>> sink, IoMode io)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(MaxDataSize);
        try
        {
            NpgsqlBatchCommand command = PgIo.Command(ReadSql, PgIo.Value(keys.Select(key => key.Lob).ToArray()), PgIo.Value(keys.Select(key => key.Chunk).ToArray()));
            await wire.QueryAsync(command, ReceiveAsync, io, CommandBehavior.SequentialAccess).ConfigureAwait(false);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }

        async ValueTask<bool> ReceiveAsync(NpgsqlDataReader reader)
        {
            for (int index = 0; await reader.ReadAsync(io).ConfigureAwait(false); index++)
            {
                if (await Slices.ReadAsync(reader, 0, buffer, io).ConfigureAwait(false) is { } length)
                    sink(index, buffer.AsSpan(0, length));
            }

            return true;
        }
    }

    // A cancel request could be lost between two statements, and Npgsql would then break the connection.
    public override ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, IoMode io) => ExecuteAsync(
        io.Uncancellable,
        [.. chunks.Select(chunk => PgIo.Command(
            chunk.Key.Lob < 0 ? AddSharedSql : AddSql, PgIo.Value(chunk.Key.Lob), PgIo.Value(chunk.Key.Chunk), PgIo.Value(chunk.Height), PgIo.Value(chunk.Children), PgIo.Value(chunk.Data)))]);

    public override ValueTask<bool> TryHoldAsync(ChunkKey key, IoMode io) =>
        wire.ScalarAsync<bool>(PgIo.Command("UPDATE lobdriver.nodes SET refs = refs + 1 WHERE lob = $1 AND chunk = $2 RETURNING true", PgIo.Value(key.Lob), PgIo.Value(key.Chunk)), io);

    public override ValueTask AdjustAsync(string changes, IoMode io) => ExecuteAsync(io.Uncancellable, PgIo.Command("INSERT INTO lobdriver.pending (changes) VALUES ($1)", PgIo.Value(changes)));

    public override string? WhyRowsEscape(TableInfo table) => table is PgTable { HasHeirs: true } parent
        ? $"Other tables inherit from {parent.Name.Name}, and their rows would lose their chunks. Detach them with NO INHERIT, and run ANALYZE on it."
        : null;

    public override ValueTask BeforeConvertingAsync(TableInfo table, ColumnInfo column, IoMode io) => new PgColumnChange(wire, (PgTable)table, column, io).CheckAsync();

    public override ValueTask AttachAsync(TableInfo table, ColumnInfo column, long id, bool isEncrypted, IoMode io) =>
        new PgColumnChange(wire, (PgTable)table, column, io).AttachAsync(id, isEncrypted);

    public override ValueTask DetachAsync(TableInfo table, ColumnInfo column, IoMode io) => new PgColumnChange(wire, (PgTable)table, column, io).DetachAsync();

    public override ValueTask<IReadOnlyList<SqlName>> ListTablesAsync(bool chunkedOnly, IoMode io) => wire.QueryAsync<IReadOnlyList<SqlName>>(
        PgIo.Command(TablesSql, PgIo.Value(chunkedOnly), PgIo.Value(TriggerPrefix)),
        async reader =>
        {
            List<SqlName> names = [];
            while (await reader.ReadAsync(io).ConfigureAwait(false))
                names.Add(new SqlName(reader.GetString(0), reader.GetString(1)));
            return names;
        },
        io);

    public override async ValueTask BeforeCountingAsync(bool locks, IoMode io)
    {
        if (await wire.InTransactionAsync(io).ConfigureAwait(false))
            await ExecuteAsync(io, new("SET CONSTRAINTS lobdriver.settle IMMEDIATE"), new("SET CONSTRAINTS lobdriver.settle DEFERRED")).ConfigureAwait(false);
        if (!locks)
            return;

        // What an older snapshot or a policy hides would look unused.
        if (await wire.ScalarAsync<bool>(PgIo.Command($"SELECT {SnapshotCheck.IsNeeded}"), io).ConfigureAwait(false))
            throw new InvalidOperationException("A vacuum must see every commit. Run it outside a transaction, or in one that is read committed.");
        await ExecuteAsync(io, new NpgsqlBatchCommand("LOCK lobdriver.nodes, lobdriver.columns IN EXCLUSIVE MODE")).ConfigureAwait(false);
        if (await wire.ScalarAsync<bool>(PgIo.Command("SELECT true FROM pg_catalog.pg_trigger WHERE pg_catalog.starts_with(tgname, $1) AND pg_catalog.row_security_active(tgrelid)", PgIo.Value(TriggerPrefix)), io).ConfigureAwait(false))
            throw new InvalidOperationException("A vacuum must see every row, and row-level security hides some. Run it as a role that bypasses that.");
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

    private async ValueTask ExecuteAsync(IoMode io, params NpgsqlBatchCommand[] commands) => await wire.RunAsync<bool>(commands, static _ => default, io, timeout: 0).ConfigureAwait(false);
}
