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

    public override int ReadAhead => 4 << 20;

    public override string ShareClause => "FOR KEY SHARE";

    public override string ChildrenQuery =>
        "SELECT (child -> 0)::int8 AS lob, (child -> 1)::int8 AS chunk FROM lobdriver.nodes, pg_catalog.jsonb_array_elements(children::jsonb) child";

    public override SqlName NameOf(string table) => new("lobdriver", table);

    public override string InlineType(bool isText) => isText ? "text" : "bytea";

    public override string PointersQuery(TableInfo table, ColumnInfo column, string prefix) =>
        $"SELECT pg_catalog.substr(p, 30, 19)::int8 AS lob, pg_catalog.substr(p, 50, 19)::int8 AS chunk FROM ({Pointers(table, column)}) v WHERE pg_catalog.starts_with(p, '{prefix}')";

    public override ValueTask<bool> ExistAsync(IoMode io) => wire.QueryAsync(
        PgIo.Command("SELECT FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace WHERE n.nspname = 'lobdriver' AND c.relname = 'store'"), reader => reader.ReadAsync(io), io);

    public override async ValueTask<bool> CreateAsync(int partitions, IoMode io)
    {
        if (await ExistAsync(io).ConfigureAwait(false))
            return false;
        await ServerScripts.LockAsync(wire, io).ConfigureAwait(false);
        if (await ExistAsync(io).ConfigureAwait(false))
            return false;
        IEnumerable<string> parts =
            from table in (string[])["nodes", "chunks"]
            from part in Enumerable.Range(0, partitions > 1 ? partitions : 0)
            select Invariant($"CREATE TABLE lobdriver.{table}_{part} PARTITION OF lobdriver.{table} FOR VALUES WITH (MODULUS {partitions}, REMAINDER {part});");
        string script = ServerScripts.Read("Chunks.sql").Replace("/* partitioning */", partitions > 1 ? "PARTITION BY HASH (lob)" : "", StringComparison.Ordinal);
        await ServerScripts.RunAsync(wire, script + string.Concat(parts), io).ConfigureAwait(false);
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

    public override async ValueTask AttachAsync(TableInfo table, ColumnInfo column, long id, bool pointersOnly, IoMode io)
    {
        var described = (PgTable)table;
        if (described.IsInHierarchy && !described.IsPartitioned)
            throw new InvalidOperationException($"{described.Name.Name} cannot have chunked columns, because it is a partition or part of an inheritance hierarchy.");
        string trigger = Invariant($"""
            CREATE OR REPLACE TRIGGER {TriggerPrefix}{id} AFTER INSERT OR DELETE OR UPDATE OF {SqlSyntax.Quote(column.Name)} ON {described.Name}
            FOR EACH ROW EXECUTE FUNCTION lobdriver.follow_row('{pointersOnly}')
            """);
        await ChangeTableAsync(table, io, column.ChunkedId is null ? [trigger, ForEachPointer(table, column, "hold")] : [trigger]).ConfigureAwait(false);
    }

    public override ValueTask DetachAsync(TableInfo table, ColumnInfo column, IoMode io) =>
        ChangeTableAsync(table, io, Invariant($"DROP TRIGGER {TriggerPrefix}{column.ChunkedId} ON {table.QualifiedName}"), ForEachPointer(table, column, "release"));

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

    public override ValueTask AddNativeTwinAsync(TableInfo table, ColumnInfo column, string twin, IoMode io) => ChangeTableAsync(
        table,
        io,
        $"ALTER TABLE {table.QualifiedName} ADD COLUMN {SqlSyntax.Quote(twin)} oid",
        $"UPDATE {table.QualifiedName} SET {SqlSyntax.Quote(twin)} = pg_catalog.lo_create(0) WHERE {SqlSyntax.Quote(column.Name)} IS NOT NULL");

    public override async ValueTask TakeOverAsync(TableInfo table, ColumnInfo column, ColumnInfo twin, IoMode io)
    {
        string name = SqlSyntax.Quote(column.Name);
        string retype = $"ALTER TABLE {table.QualifiedName} ALTER {name} TYPE {((PgColumn)twin).CastType} USING {SqlSyntax.Quote(twin.Name)}";
        if (column.Kind != LobColumnKind.Reference)
        {
            await ChangeTableAsync(table, io, retype).ConfigureAwait(false);
            return;
        }

        // The clean-up knows how to tell whether another row holds an object. The list must not look like one.
        await LargeObjectCleanup.InstallAsync(wire, io).ConfigureAwait(false);
        await ExecuteAsync(io, PgIo.Command("SELECT lobdriver.set_cleanup($1::regclass, $2::name, false)", PgIo.Value(table.QualifiedName.ToString()), PgIo.Value(column.Name))).ConfigureAwait(false);
        await ChangeTableAsync(
            table,
            io,
            $"CREATE TEMPORARY TABLE lobdriver_left AS SELECT DISTINCT {name}::oid::int8 AS object FROM {table.QualifiedName} WHERE {name} IS NOT NULL",
            retype,
            "SELECT count(lobdriver.release_object(object::oid, 0)) FROM pg_temp.lobdriver_left",
            "DROP TABLE pg_temp.lobdriver_left").ConfigureAwait(false);
    }

    private static string Pointers(TableInfo table, ColumnInfo column) => $"SELECT lobdriver.pointer({SqlSyntax.Quote(column.Name)}) AS p FROM {table.QualifiedName}";

    private static string ForEachPointer(TableInfo table, ColumnInfo column, string function) => $"SELECT count(lobdriver.{function}(p)) FROM ({Pointers(table, column)}) v WHERE p IS NOT NULL";

    // A constraint that comes and goes replaces the table's catalog row, which is how other connections notice the change.
    private async ValueTask ChangeTableAsync(TableInfo table, IoMode io, params string[] statements)
    {
        string[] touch = [$"ALTER TABLE {table.QualifiedName} ADD CONSTRAINT lobdriver_touch CHECK (true) NOT VALID", $"ALTER TABLE {table.QualifiedName} DROP CONSTRAINT lobdriver_touch"];
        foreach (string sql in touch.Concat(statements))
            await ExecuteAsync(io, PgIo.Command(sql)).ConfigureAwait(false);
    }

    private async ValueTask ExecuteAsync(IoMode io, params NpgsqlBatchCommand[] commands) => await wire.RunAsync<bool>(commands, static _ => default, io, timeout: 0).ConfigureAwait(false);
}
