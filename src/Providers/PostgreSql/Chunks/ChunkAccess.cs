using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>What a role needs to make a column chunked, once the chunk tables exist.</summary>
internal static class ChunkAccess
{
    // The trigger function of the first release lacks this check, and would run another owner's cast with its own rights.
    private const string TypeCheck = "neither text nor bytea";

    private const string RightsSql = """
        SELECT pg_catalog.quote_ident(current_user),
            pg_catalog.has_schema_privilege(n.oid, 'USAGE') AND pg_catalog.has_function_privilege(p.oid, 'EXECUTE')
                AND pg_catalog.has_table_privilege(c.oid, 'INSERT') AND pg_catalog.has_table_privilege(c.oid, 'UPDATE'),
            pg_catalog.strpos(p.prosrc, $1) > 0
        FROM pg_catalog.pg_namespace n
            JOIN pg_catalog.pg_proc p ON p.pronamespace = n.oid AND p.proname = 'follow_row' AND p.pronargs = 0
            JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid AND c.relname = 'columns'
        WHERE n.nspname = 'lobdriver'
        """;

    /// <summary>Refuses a role that lacks a grant.</summary>
    public static async ValueTask ThrowIfMayNotAttachAsync(PgWire wire, IoMode io)
    {
        if (await wire.ListAsync(PgIo.Command(RightsSql, PgIo.Value(TypeCheck)), Read, io).ConfigureAwait(false) is [{ MayAttach: false } rights])
            throw ServerScripts.Refusal(Remedy(rights));
    }

    private static string Remedy(Rights rights)
    {
        string renewal = rights.ChecksTypes ? "" : "call ChunkedLobs.Upgrade, which makes their trigger function safe to share, and then ";
        return $"The role {rights.Role} may not make columns chunked. Have the owner of the chunk tables {renewal}run: "
            + $"GRANT USAGE ON SCHEMA lobdriver TO {rights.Role}; "
            + $"GRANT SELECT, INSERT, UPDATE ON ALL TABLES IN SCHEMA lobdriver TO {rights.Role}; "
            + $"GRANT DELETE ON lobdriver.columns TO {rights.Role}; "
            + $"GRANT EXECUTE ON FUNCTION lobdriver.follow_row() TO {rights.Role}";
    }

    private static Rights Read(NpgsqlDataReader row) => new(Role: row.GetString(0), MayAttach: row.GetBoolean(1), ChecksTypes: row.GetBoolean(2));

    private sealed record Rights(string Role, bool MayAttach, bool ChecksTypes);
}
