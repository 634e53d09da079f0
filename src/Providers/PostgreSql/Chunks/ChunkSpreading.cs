using LobDriver.Providers;
using Npgsql;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>
/// Spreads the chunks over servers, in steps. Each runs in a transaction of its own and leaves every value whole,
/// so writers wait for one step at most, and a call that was stopped can be repeated.
/// </summary>
internal sealed class ChunkSpreading(Shard[] shards, IoMode io)
{
    // A page has 32 MiB at most. If only the other server commits, its chunks are in both places.
    private const string MoveLocalSql = """
        WITH page AS (SELECT lob, chunk FROM lobdriver.chunks WHERE (lob, chunk) > ($1, $2) ORDER BY lob, chunk LIMIT 256),
        moved AS (
          DELETE FROM lobdriver.chunks c USING page p
          WHERE c.lob = p.lob AND c.chunk = p.chunk AND (SELECT height = 0 FROM lobdriver.nodes n WHERE n.lob = p.lob AND n.chunk = p.chunk) RETURNING c.*),
        sent AS (INSERT INTO lobdriver.far_chunks SELECT * FROM moved ON CONFLICT DO NOTHING)
        SELECT lob, chunk FROM page ORDER BY lob DESC, chunk DESC LIMIT 1
        """;

    private const string UnusedServersSql = $"""
        SELECT pg_catalog.quote_ident(srvname) FROM pg_catalog.pg_foreign_server s
        WHERE pg_catalog.starts_with(srvname, '{Shard.NamePrefix}') AND NOT EXISTS (SELECT FROM pg_catalog.pg_foreign_table WHERE ftserver = s.oid)
        """;

    // A copy takes a new prefix, so that all its partitions move and none of the original's tables is dropped.
    private const string ClaimSql = """
        WITH other AS (DELETE FROM lobdriver.far_home WHERE home <> lobdriver.this_database())
        INSERT INTO lobdriver.far_home SELECT lobdriver.this_database(), 'lobdriver_' || pg_catalog.replace(pg_catalog.gen_random_uuid()::text, '-', '') || '_'
        WHERE NOT EXISTS (SELECT FROM lobdriver.far_home WHERE home = lobdriver.this_database())
        """;

    // Everyone else queues behind a lock that is waited for. Trying the last one first spares a copy that could not be put in place.
    private static readonly string[] WaitBriefly =
        ["SET LOCAL lock_timeout = '300ms'", "SAVEPOINT probe", "LOCK ONLY lobdriver.far_chunks", "ROLLBACK TO probe", "RELEASE probe"];

    private ChunkKey _lastMoved = new(long.MinValue, long.MinValue);

    /// <summary>Runs the steps, each through a function that gives it a transaction. A step says whether it must run again.</summary>
    public async ValueTask RunAsync(Func<Func<PgWire, ValueTask>, ValueTask> inTransaction)
    {
        foreach (Func<PgWire, ValueTask<bool>> step in (Func<PgWire, ValueTask<bool>>[])[DefineServersAsync, MovePartAsync, MoveLocalChunksAsync, DropLeftoversAsync])
        {
            bool runsAgain = true;
            while (runsAgain)
            {
                try
                {
                    await inTransaction(async wire => runsAgain = await step(wire).ConfigureAwait(false)).ConfigureAwait(false);
                }
                catch (LobDriverException busy) when (busy.SqlState == PostgresErrorCodes.LockNotAvailable)
                {
                    await inTransaction(wire => wire.ExecuteUntimedAsync(io, PgIo.Command("SELECT pg_catalog.pg_sleep(1)"))).ConfigureAwait(false);
                }
            }
        }
    }

    // This server may not reach what the caller can.
    private static NpgsqlBatchCommand Reach(int part) => PgIo.Command(Invariant($"SELECT FROM lobdriver.far_chunks_{part} LIMIT 1"));

    private async ValueTask<bool> DefineServersAsync(PgWire wire)
    {
        // In a longer transaction, a copy would be made from an old snapshot of the other server.
        if (wire.OwnTransaction is null)
            throw new InvalidOperationException("Other servers cannot join a transaction. Call SpreadChunks outside one.");
        ChunkFeatures features = await ChunkScripts.BeforeAddingAsync(wire, io).ConfigureAwait(false);
        bool isFirst = !features.HasFlag(ChunkFeatures.Shards);
        if (isFirst)
            await ChunkScripts.AddAsync(wire, ServerScripts.Read("Shards.sql"), io).ConfigureAwait(false);
        await wire.ExecuteUntimedAsync(io, [PgIo.Command(ClaimSql), .. shards.Select(shard => shard.Define())]).ConfigureAwait(false);
        ShardLayout layout = await ShardLayout.ReadAsync(wire, io).ConfigureAwait(false);
        if (!isFirst)
        {
            // A wrong login must not replace one that works.
            await wire.ExecuteUntimedAsync(io, [.. layout.Parts.Keys.Select(Reach)]).ConfigureAwait(false);
            return false;
        }

        foreach ((int part, Shard target) in layout.PlanMoves(shards))
            await PlaceAsync(wire, layout, part, target).ConfigureAwait(false);
        if (features.HasFlag(ChunkFeatures.Tenants))
            await ChunkScripts.AddAsync(wire, ChunkScripts.Tenants(features | ChunkFeatures.Shards), io).ConfigureAwait(false);
        return false;
    }

    private async ValueTask<bool> MovePartAsync(PgWire wire)
    {
        await ServerScripts.LockAsync(wire, io).ConfigureAwait(false);
        ShardLayout layout = await ShardLayout.ReadAsync(wire, io).ConfigureAwait(false);
        if (layout.PlanMoves(shards) is not [var (part, target), ..])
            return false;
        await wire.ExecuteUntimedAsync(io, [FarChunks.CommitDurably(), .. WaitBriefly.Select(sql => PgIo.Command(sql))]).ConfigureAwait(false);
        await PgChunkUpkeep.LockNodesAsync(wire, io).ConfigureAwait(false);
        await PlaceAsync(wire, layout, part, target).ConfigureAwait(false);
        return true;
    }

    private async ValueTask PlaceAsync(PgWire wire, ShardLayout layout, int part, Shard target)
    {
        SqlName table = await target.CreateTableAsync(layout.TablePrefix, io).ConfigureAwait(false);
        const string Sql = "SELECT lobdriver.place_part($1, $2, $3::name, $4, $5)";
        NpgsqlBatchCommand place = PgIo.Command(Sql, PgIo.Value(part), PgIo.Value(ShardLayout.PartCount), PgIo.Value(target.Name), PgIo.Value(table.Schema), PgIo.Value(table.Name));
        await wire.ExecuteUntimedAsync(io, place, Reach(part)).ConfigureAwait(false);
    }

    private async ValueTask<bool> MoveLocalChunksAsync(PgWire wire)
    {
        await ServerScripts.LockAsync(wire, io).ConfigureAwait(false);
        List<ChunkKey> last = await wire.ListAsync(
            PgIo.Command(MoveLocalSql, PgIo.Value(_lastMoved.Lob), PgIo.Value(_lastMoved.Chunk)), row => new ChunkKey(row.GetInt64(0), row.GetInt64(1)), io).ConfigureAwait(false);
        _lastMoved = last.FirstOrDefault();
        return last.Count > 0;
    }

    private async ValueTask<bool> DropLeftoversAsync(PgWire wire)
    {
        await ServerScripts.LockAsync(wire, io).ConfigureAwait(false);
        ShardLayout layout = await ShardLayout.ReadAsync(wire, io).ConfigureAwait(false);
        foreach (Shard shard in shards)
            await shard.DropUnusedTablesAsync(layout, io).ConfigureAwait(false);
        foreach (string server in await wire.ListAsync(PgIo.Command(UnusedServersSql), row => row.GetString(0), io).ConfigureAwait(false))
            await wire.ExecuteAsync(io, PgIo.Command($"DROP SERVER {server} CASCADE")).ConfigureAwait(false);
        return false;
    }
}
