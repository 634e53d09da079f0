using LobDriver.Providers;
using Npgsql;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>Installs the chunk tables, and what is added to them later.</summary>
internal static class ChunkScripts
{
    public const int LatestVersion = 2;

    /// <summary>SQL for the <see cref="ChunkFeatures"/>. It needs no tables.</summary>
    public static readonly string FeaturesSql = Invariant($"""
        ({ChunkFeatures.VersionTwo:D} * (pg_catalog.to_regprocedure('lobdriver.has_lapsed()') IS NOT NULL)::int4
          + {ChunkFeatures.Tenants:D} * (pg_catalog.to_regclass('lobdriver.reachable') IS NOT NULL)::int4
          + {ChunkFeatures.Shards:D} * (pg_catalog.to_regclass('lobdriver.far_chunks') IS NOT NULL)::int4
          + {ChunkFeatures.ReadsAllChunks:D} * (pg_catalog.has_table_privilege(pg_catalog.to_regclass('lobdriver.chunks'), 'SELECT') IS TRUE)::int4)
        """);

    private const string MayChangeSql = """
        SELECT pg_catalog.pg_has_role(relowner, 'USAGE') AND pg_catalog.has_schema_privilege(relnamespace, 'CREATE')
        FROM pg_catalog.pg_class WHERE oid = 'lobdriver.nodes'::regclass
        """;

    // The functions that run with their owner's rights call each other, and use these tables and views.
    private const string HandOverSql = """
        DO $$
        DECLARE
          keeper regrole := (SELECT relowner FROM pg_catalog.pg_class WHERE oid = 'lobdriver.nodes'::regclass);
          command text;
        BEGIN
          FOR command IN
            SELECT pg_catalog.format('ALTER FUNCTION %s OWNER TO %s', oid::regprocedure, keeper) FROM pg_catalog.pg_proc
            WHERE pronamespace = 'lobdriver'::regnamespace AND proowner <> keeper AND proname = ANY (pg_catalog.string_to_array('/* names */', ' '))
            UNION ALL
            SELECT pg_catalog.format('ALTER TABLE %s OWNER TO %s', oid::regclass, keeper) FROM pg_catalog.pg_class
            WHERE relnamespace = 'lobdriver'::regnamespace AND relowner <> keeper AND relkind IN ('r', 'p', 'v', 'f')
          LOOP
            EXECUTE command;
          END LOOP;
        END $$
        """;

    public static string Counting => ServerScripts.Read("Counting.sql").Replace("/* lapses */", ChunkTriggers.LapsesSql, StringComparison.Ordinal);

    public static ValueTask CreateAsync(PgWire wire, int partitions, IoMode io)
    {
        IEnumerable<string> parts =
            from table in (string[])["nodes", "chunks"]
            from part in Enumerable.Range(0, partitions > 1 ? partitions : 0)
            select Invariant($"CREATE TABLE lobdriver.{table}_{part} PARTITION OF lobdriver.{table} FOR VALUES WITH (MODULUS {partitions}, REMAINDER {part});");
        string tables = ServerScripts.Read("Chunks.sql").Replace("/* partitioning */", partitions > 1 ? "PARTITION BY HASH (lob)" : "", StringComparison.Ordinal);
        return ServerScripts.InstallAsync(wire, tables + string.Concat(parts) + Counting, "the chunk tables", io);
    }

    public static string Tenants(ChunkFeatures features)
    {
        const string Far = ", (SELECT data FROM lobdriver.far_chunks f WHERE f.lob = w.lob AND f.chunk = w.chunk LIMIT 1)";
        return ServerScripts.Read("Tenants.sql").Replace("/* elsewhere */", features.HasFlag(ChunkFeatures.Shards) ? Far : "", StringComparison.Ordinal);
    }

    /// <summary>A role that may not use the schema finds none.</summary>
    public static async ValueTask<ChunkFeatures> ReadFeaturesAsync(PgWire wire, IoMode io)
    {
        string sql = $"SELECT CASE WHEN pg_catalog.has_schema_privilege(pg_catalog.to_regnamespace('lobdriver')::oid, 'USAGE') THEN {FeaturesSql} ELSE 0 END";
        return (ChunkFeatures)await wire.ScalarAsync<int>(PgIo.Command(sql), io).ConfigureAwait(false);
    }

    /// <summary>Gives the features, and keeps other installers out. It refuses tables that are missing or out of date, and a role that may not add to them.</summary>
    public static async ValueTask<ChunkFeatures> BeforeAddingAsync(PgWire wire, IoMode io)
    {
        await ServerScripts.LockAsync(wire, io).ConfigureAwait(false);
        ChunkFeatures features = await ReadFeaturesAsync(wire, io).ConfigureAwait(false);
        if (!features.HasFlag(ChunkFeatures.VersionTwo))
            throw new InvalidOperationException("The chunk tables are missing or have format version 1. Add a chunked column, or call ChunkedLobs.Upgrade.");
        if (await wire.ScalarAsync<int>(PgIo.Command("SELECT version FROM lobdriver.store"), io).ConfigureAwait(false) is > LatestVersion and int newer)
            throw new LobDriverException(LobErrorCode.UnsupportedVersion, Invariant($"The chunk tables have format version {newer}. Upgrade LobDriver."));
        if (!await MayChangeAsync(wire, io).ConfigureAwait(false))
            throw ServerScripts.Refusal("Only the owner of the chunk tables, or an administrator, may make this call.");
        return features;
    }

    /// <summary>Whether the role may add to the chunk tables.</summary>
    public static ValueTask<bool> MayChangeAsync(PgWire wire, IoMode io) => wire.ScalarAsync<bool>(PgIo.Command(MayChangeSql), io);

    /// <summary>Runs a script on existing tables, and gives what it creates to their owner.</summary>
    public static async ValueTask AddAsync(PgWire wire, string script, IoMode io)
    {
        string[] statements = [.. ServerScripts.StatementsOf(script)];
        string names = string.Join(' ', statements.Select(FunctionDefinedBy).OfType<string>());
        string handOver = HandOverSql.Replace("/* names */", names, StringComparison.Ordinal);
        NpgsqlBatchCommand[] commands = [.. statements.Append(handOver).Select(sql => PgIo.Command(sql))];
        await ServerScripts.LockAsync(wire, io).ConfigureAwait(false);
        await wire.ExecuteUntimedAsync(io, commands).ConfigureAwait(false);
    }

    private static string? FunctionDefinedBy(string statement)
    {
        const string Opening = "CREATE OR REPLACE FUNCTION lobdriver.";
        return statement.StartsWith(Opening, StringComparison.Ordinal) ? statement[Opening.Length..statement.IndexOf('(', StringComparison.Ordinal)] : null;
    }
}
