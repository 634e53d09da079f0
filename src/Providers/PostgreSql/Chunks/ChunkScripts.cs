using LobDriver.Providers;
using Npgsql;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>Installs the chunk tables, and what is added to them later.</summary>
internal static class ChunkScripts
{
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
