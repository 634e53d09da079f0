using LobDriver.Providers;
using Npgsql;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>The two triggers that count the references of a chunked column.</summary>
internal sealed record ChunkTriggers(SqlName Table, string Column, long Id, bool IsText, bool IsEncrypted)
{
    /// <summary>Gives the <c>relation</c> and <c>attnum</c> of each column whose triggers are not both there as they were made. Version 1 made them with three arguments.</summary>
    public const string LapsesSql = $"""
        SELECT g.tgrelid AS relation, min(g.tgattr[0]) AS attnum
        FROM pg_catalog.pg_depend d JOIN pg_catalog.pg_trigger g ON g.oid = d.objid
        WHERE d.refclassid = 'pg_catalog.pg_proc'::regclass AND d.refobjid = pg_catalog.to_regprocedure('lobdriver.follow_row()')
          AND d.classid = 'pg_catalog.pg_trigger'::regclass AND pg_catalog.starts_with(g.tgname, '{ChunkNames.Prefix}')
        GROUP BY g.tgrelid, g.tgargs HAVING count(*) <> 2 OR bool_or(g.tgenabled <> 'A' AND (g.tgnargs > 3 OR g.tgenabled <> 'O'))
        """;

    // A column is unarmed if its second trigger is missing, or if one on its table or a partition does not fire always.
    private const string ListSql = $"""
        SELECT n.nspname::text, c.relname::text, a.attname::text, pg_catalog.replace(g.tgname, '{ChunkNames.Prefix}', '')::int8,
          pg_catalog.string_to_array(pg_catalog.encode(g.tgargs, 'escape'), E'\\000'), kin.is_unarmed, kin.is_disabled
        FROM pg_catalog.pg_trigger g JOIN pg_catalog.pg_class c ON c.oid = g.tgrelid JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
          JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = g.tgattr[0],
          LATERAL (SELECT NOT bool_or(k.tgname <> g.tgname) OR bool_or(k.tgenabled <> 'A') AS is_unarmed,
            bool_or(k.tgenabled IN ('D', 'R')) AS is_disabled FROM pg_catalog.pg_trigger k
            WHERE k.tgrelid = ANY (ARRAY(SELECT relid::oid FROM pg_catalog.pg_partition_tree(c.oid)) || c.oid) AND k.tgname IN (g.tgname, g.tgname || '_update')) kin
        WHERE g.tgparentid = 0 AND g.tgname ~ '^{ChunkNames.Prefix}[0-9]+$'
        """;

    private string First => Invariant($"{ChunkNames.Prefix}{Id}");

    private string Second => $"{First}_update";

    /// <summary>Lists the triggers of all chunked columns.</summary>
    public static ValueTask<List<(ChunkTriggers Triggers, bool NeedsRenewal)>> ListAsync(PgWire wire, IoMode io) => wire.ListAsync(PgIo.Command(ListSql), Read, io);

    /// <summary>Creates or renews them. Only the functions of version 2 may fire in every replication role.</summary>
    public IEnumerable<string> Define(bool firesAlways)
    {
        string name = SqlSyntax.Quote(Column);
        string action = $"EXECUTE FUNCTION lobdriver.follow_row('{First}', '{IsText}', '{IsEncrypted}'{(firesAlways ? ", 'always'" : "")})";
        yield return $"CREATE OR REPLACE TRIGGER {First} AFTER INSERT OR DELETE OR UPDATE OF {name} ON {Table} FOR EACH ROW {action}";
        yield return $"CREATE OR REPLACE TRIGGER {Second} AFTER UPDATE ON {Table} FOR EACH ROW WHEN (OLD.{name} IS DISTINCT FROM NEW.{name}) {action}";
        if (firesAlways)
            yield return $"ALTER TABLE {Table} ENABLE ALWAYS TRIGGER {First}, ENABLE ALWAYS TRIGGER {Second}";
    }

    public string[] Drop() => [$"DROP TRIGGER {First} ON {Table}", $"DROP TRIGGER IF EXISTS {Second} ON {Table}"];

    // Triggers that are disabled now are somebody's choice, and stay so.
    private static (ChunkTriggers, bool) Read(NpgsqlDataReader row)
    {
        string[] arguments = row.GetFieldValue<string[]>(4);
        var table = new SqlName(row.GetString(0), row.GetString(1));
        var triggers = new ChunkTriggers(table, row.GetString(2), row.GetInt64(3), IsText: bool.Parse(arguments[1]), IsEncrypted: bool.Parse(arguments[2]));
        return (triggers, row.GetBoolean(5) && !row.GetBoolean(6));
    }
}
