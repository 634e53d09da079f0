using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>The server's part in verifying, vacuuming and upgrading the chunk tables.</summary>
internal sealed class PgChunkUpkeep(PgWire wire) : ChunkUpkeep
{
    private const string HidesRowsSql = "SELECT true FROM pg_catalog.pg_trigger WHERE pg_catalog.starts_with(tgname, $1) AND pg_catalog.row_security_active(tgrelid)";

    // Statistics of these tables are often stale, and a nested loop over them then takes minutes.
    // Rather than deadlock with a migration that holds a table and wants to write chunks, a vacuum gives up.
    private const string CountingSettingsSql = """
        SELECT name, pg_catalog.current_setting(name), pg_catalog.set_config(name, value, true) FROM (VALUES ('enable_nestloop', 'off'), ('jit', 'off'),
          ('lock_timeout', (SELECT (setting::int4 / 2 + 1)::text FROM pg_catalog.pg_settings WHERE name = 'deadlock_timeout'))) wanted (name, value)
        """;

    private const string LapsedColumnsSql = $"""
        SELECT n.nspname::text, c.relname::text, coalesce(a.attname::text, '')
        FROM ({ChunkTriggers.LapsesSql}
            UNION ALL SELECT tgrelid, NULL FROM pg_catalog.pg_trigger
            WHERE tgrelid = 'lobdriver.pending'::regclass AND tgenabled <> 'A' AND (SELECT version > 1 FROM lobdriver.store)) lapse
          JOIN pg_catalog.pg_class c ON c.oid = lapse.relation JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
          LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = lapse.attnum
        """;

    // These views show the low 32 bits of a transaction's number, and show them to every role. Autovacuum has no user.
    private const string ClockSql = """
        WITH own AS (SELECT pg_catalog.pg_current_xact_id()::text::int8 AS number),
        others AS (
          SELECT pg_catalog.unnest(ARRAY[backend_xid, backend_xmin]) AS short FROM pg_catalog.pg_stat_activity
          WHERE datname = pg_catalog.current_database() AND pid <> pg_catalog.pg_backend_pid() AND usesysid IS NOT NULL
          UNION ALL SELECT transaction FROM pg_catalog.pg_prepared_xacts WHERE database = pg_catalog.current_database()),
        numbers AS (SELECT own.number + (short::text::int8 - own.number)::bit(32)::int4 AS number FROM own, others)
        SELECT pg_catalog.floor(extract(epoch FROM pg_catalog.clock_timestamp()) * 1000)::int8, greatest((SELECT number FROM own), max(number)), min(number) FROM numbers
        """;

    private List<(string Name, string Value)> _callersSettings = [];
    private ChunkFeatures _features;

    /// <summary>Applies this transaction's pending changes of counts.</summary>
    public async ValueTask SettleAsync(IoMode io)
    {
        if (await wire.InTransactionAsync(io).ConfigureAwait(false))
            await wire.ExecuteUntimedAsync(io, new("SET CONSTRAINTS lobdriver.settle IMMEDIATE"), new("SET CONSTRAINTS lobdriver.settle DEFERRED")).ConfigureAwait(false);
    }

    /// <summary>Keeps writers of chunks out until the transaction ends. They take their other locks in any order, so no other table is locked with it.</summary>
    public static async ValueTask LockNodesAsync(PgWire wire, IoMode io)
    {
        // What an older snapshot hides would look unused.
        if (await wire.ScalarAsync<bool>(PgIo.Command($"SELECT {SnapshotCheck.IsNeeded}"), io).ConfigureAwait(false))
            throw new InvalidOperationException("A vacuum must see every commit. Run it outside a transaction, or in one that is read committed.");
        await wire.ExecuteUntimedAsync(io, new NpgsqlBatchCommand("LOCK lobdriver.nodes IN EXCLUSIVE MODE")).ConfigureAwait(false);
    }

    public async ValueTask BeforeRecountingAsync(IoMode io)
    {
        await LockNodesAsync(wire, io).ConfigureAwait(false);
        if (await wire.ScalarAsync<bool>(PgIo.Command(HidesRowsSql, PgIo.Value(ChunkNames.Prefix)), io).ConfigureAwait(false))
            throw new InvalidOperationException("A vacuum must see every row, and row-level security hides some. Run it as a role that bypasses that.");
        _features = await ChunkScripts.ReadFeaturesAsync(wire, io).ConfigureAwait(false);
        if (_features.HasFlag(ChunkFeatures.Shards))
            await FarChunks.ThrowIfCopyAsync(wire, io).ConfigureAwait(false);
        if (_features.HasFlag(ChunkFeatures.VersionTwo))
            await RenewTriggersAsync(waits: false, io).ConfigureAwait(false);
        _callersSettings = await wire.ListAsync(PgIo.Command(CountingSettingsSql), row => (row.GetString(0), row.GetString(1)), io).ConfigureAwait(false);
    }

    public override async ValueTask AfterCountingAsync(IoMode io)
    {
        if (_features.HasFlag(ChunkFeatures.Shards))
            await FarChunks.ListUnusedAsync(wire, io).ConfigureAwait(false);
        foreach ((string name, string value) in _callersSettings)
            await wire.ExecuteAsync(io, PgIo.Command("SELECT pg_catalog.set_config($1, $2, true)", PgIo.Value(name), PgIo.Value(value))).ConfigureAwait(false);
    }

    public override string JoinSearches(IReadOnlyList<string> searches) => $"SELECT * FROM lobdriver.run_searches(ARRAY[{string.Join(", ", searches.Select(SchemaGuard.Literal))}])";

    public override async ValueTask<bool> TryUpgradeAsync(IReadOnlyList<(TableInfo Table, ColumnInfo Column)> columns, IoMode io)
    {
        if (!await ChunkScripts.MayChangeAsync(wire, io).ConfigureAwait(false))
            return false;
        await SettleAsync(io).ConfigureAwait(false);
        await ChunkScripts.AddAsync(wire, ChunkScripts.Counting, io).ConfigureAwait(false);
        await RenewTriggersAsync(waits: true, io).ConfigureAwait(false);
        return true;
    }

    public override async ValueTask<IReadOnlyList<PointerPlace>> ListPlacesAsync(IoMode io) => await PointerPlaces.ListAsync(wire, io).ConfigureAwait(false);

    public override async ValueTask<IReadOnlyList<(SqlName Table, string Column)>> ListLapsesAsync(IoMode io) =>
        await wire.ListAsync(PgIo.Command(LapsedColumnsSql), row => (new SqlName(row.GetString(0), row.GetString(1)), row.GetString(2)), io).ConfigureAwait(false);

    public override async ValueTask<ChunkClock> ReadClockAsync(IoMode io)
    {
        await wire.ExecuteAsync(io, new NpgsqlBatchCommand("SELECT pg_catalog.pg_stat_clear_snapshot()")).ConfigureAwait(false);
        List<ChunkClock> rows = await wire.ListAsync(
            PgIo.Command(ClockSql), row => new ChunkClock(row.GetInt64(0), row.GetInt64(1), row.GetFieldValue<long?>(2) ?? long.MaxValue), io).ConfigureAwait(false);
        return rows[0];
    }

    public override string KeyIdOf(string data) =>
        $"CASE WHEN pg_catalog.octet_length({data}) > 11 THEN pg_catalog.substr({data}, 13, pg_catalog.get_byte({data}, 11)) ELSE '' END";

    public override async ValueTask<string?> GetRemoteKeysQueryAsync(IoMode io) =>
        (await ChunkScripts.ReadFeaturesAsync(wire, io).ConfigureAwait(false)).HasFlag(ChunkFeatures.Shards) ? FarChunks.KeysQuery : null;

    public override async ValueTask SweepRemoteAsync(IoMode io)
    {
        await LockNodesAsync(wire, io).ConfigureAwait(false);
        await FarChunks.SweepAsync(wire, io).ConfigureAwait(false);
    }

    /// <summary>Makes triggers fire always again, on the tables that this role owns. The others are left for their owner's vacuum.</summary>
    private async ValueTask RenewTriggersAsync(bool waits, IoMode io)
    {
        const string SettleIsUnarmedSql = "SELECT true FROM pg_catalog.pg_trigger WHERE tgrelid = 'lobdriver.pending'::regclass AND tgenabled = 'O'";
        if (await wire.ScalarAsync<bool>(PgIo.Command(SettleIsUnarmedSql), io).ConfigureAwait(false))
            await TryChangeAsync(new SqlName("lobdriver", "pending"), ["ALTER TABLE lobdriver.pending ENABLE ALWAYS TRIGGER settle"], waits, io).ConfigureAwait(false);

        foreach ((ChunkTriggers triggers, bool needsRenewal) in await ChunkTriggers.ListAsync(wire, io).ConfigureAwait(false))
        {
            if (needsRenewal)
                await TryChangeAsync(triggers.Table, triggers.Define(firesAlways: true), waits, io).ConfigureAwait(false);
        }
    }

    private async ValueTask TryChangeAsync(SqlName table, IEnumerable<string> statements, bool waits, IoMode io)
    {
        string locking = $"LOCK {table} IN SHARE ROW EXCLUSIVE MODE{(waits ? "" : " NOWAIT")}";
        try
        {
            await wire.QueryAsync<bool>([.. statements.Prepend(locking).Select(sql => PgIo.Command(sql))], static _ => default, io).ConfigureAwait(false);
        }
        catch (PostgresException refusal) when (refusal.SqlState is PostgresErrorCodes.InsufficientPrivilege or PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.ObjectInUse)
        {
            // Until a later call succeeds, no value is freed without a search.
        }
    }
}
