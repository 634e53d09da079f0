using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>What a role needs to make a column chunked, once the chunk tables exist.</summary>
internal static class ChunkAccess
{
    private const string TriggerDefinition = "CREATE OR REPLACE FUNCTION lobdriver.follow_row()";

    // The trigger function of the first release lacks this check, and would run another owner's cast with its own rights.
    private const string TypeCheck = "neither text nor bytea";

    private const string RightsSql = """
        SELECT pg_catalog.quote_ident(current_user),
            pg_catalog.has_schema_privilege(n.oid, 'USAGE') AND pg_catalog.has_function_privilege(p.oid, 'EXECUTE')
                AND pg_catalog.has_table_privilege(c.oid, 'INSERT') AND pg_catalog.has_table_privilege(c.oid, 'UPDATE'),
            pg_catalog.strpos(p.prosrc, $1) > 0,
            pg_catalog.pg_has_role(p.proowner, 'USAGE') AND pg_catalog.has_schema_privilege(n.oid, 'CREATE')
        FROM pg_catalog.pg_namespace n
            JOIN pg_catalog.pg_proc p ON p.pronamespace = n.oid AND p.proname = 'follow_row' AND p.pronargs = 0
            JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid AND c.relname = 'columns'
        WHERE n.nspname = 'lobdriver'
        """;

    /// <summary>Refuses a role that lacks a grant. The trigger function's owner renews it if it is out of date.</summary>
    public static async ValueTask PrepareToAttachAsync(PgWire wire, IoMode io)
    {
        Rights? rights = await wire.RunAsync([PgIo.Command(RightsSql, PgIo.Value(TypeCheck))], reader => ReadAsync(reader, io), io).ConfigureAwait(false);
        if (rights is { MayAttach: false })
            throw ServerScripts.Refusal(Remedy(rights));
        if (rights is not { ChecksTypes: false, MayRenew: true })
            return;

        string definition = ServerScripts.StatementsOf(ServerScripts.Read("Chunks.sql")).Single(sql => sql.StartsWith(TriggerDefinition, StringComparison.Ordinal));
        await ServerScripts.LockAsync(wire, io).ConfigureAwait(false);
        await wire.ExecuteAsync(io, PgIo.Command(definition)).ConfigureAwait(false);
    }

    private static string Remedy(Rights rights)
    {
        string renewal = rights.ChecksTypes ? "" : "call SetOptions on any chunked column, which makes their trigger function safe to share, and then ";
        return $"The role {rights.Role} may not make columns chunked. Have the owner of the chunk tables {renewal}run: "
            + $"GRANT USAGE ON SCHEMA lobdriver TO {rights.Role}; "
            + $"GRANT SELECT, INSERT, UPDATE ON ALL TABLES IN SCHEMA lobdriver TO {rights.Role}; "
            + $"GRANT DELETE ON lobdriver.columns TO {rights.Role}; "
            + $"GRANT EXECUTE ON FUNCTION lobdriver.follow_row() TO {rights.Role}";
    }

    private static async ValueTask<Rights?> ReadAsync(NpgsqlDataReader reader, IoMode io) => await reader.ReadAsync(io).ConfigureAwait(false)
        ? new Rights(Role: reader.GetString(0), MayAttach: reader.GetBoolean(1), ChecksTypes: reader.GetBoolean(2), MayRenew: reader.GetBoolean(3))
        : null;

    private sealed record Rights(string Role, bool MayAttach, bool ChecksTypes, bool MayRenew);
}
