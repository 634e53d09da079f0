using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Installs what the provider keeps in the schema <c>lobdriver</c>.</summary>
internal static class ServerScripts
{
    private const string RightsSql = """
        SELECT pg_catalog.quote_ident(current_user), n.oid IS NOT NULL,
            CASE WHEN n.oid IS NULL THEN pg_catalog.has_database_privilege(pg_catalog.current_database(), 'CREATE')
                ELSE pg_catalog.has_schema_privilege(n.oid, 'USAGE') AND pg_catalog.has_schema_privilege(n.oid, 'CREATE') END,
            n.oid IS NULL OR pg_catalog.has_schema_privilege(n.oid, 'USAGE WITH GRANT OPTION')
        FROM (SELECT) one LEFT JOIN pg_catalog.pg_namespace n ON n.nspname = 'lobdriver'
        """;

    /// <summary>Keeps other installers out until the transaction ends: two at once would both create the schema.</summary>
    public static ValueTask LockAsync(PgWire wire, IoMode io) =>
        wire.ExecuteAsync(io, new NpgsqlBatchCommand("SELECT pg_catalog.pg_advisory_xact_lock(pg_catalog.hashtextextended('lobdriver', 0))"));

    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(ServerScripts).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static IEnumerable<string> StatementsOf(string script) => SqlStatement.Parse(script, PgSyntax.Rules).Select(statement => statement.Text);

    /// <summary>Runs a script, after creating the schema if it is missing. <paramref name="what"/> names the script's work in a refusal.</summary>
    public static async ValueTask InstallAsync(PgWire wire, string script, string what, IoMode io)
    {
        SchemaRights rights = await wire.RunAsync([PgIo.Command(RightsSql)], reader => ReadRightsAsync(reader, io), io).ConfigureAwait(false);
        if (!rights.MayInstall)
        {
            string creation = rights.Exists ? "" : "CREATE SCHEMA lobdriver; GRANT USAGE ON SCHEMA lobdriver TO PUBLIC; ";
            throw Refusal($"The role {rights.Role} may not install {what}. Have an administrator make this call first, on any table. "
                + $"Or, if every role that uses the schema may trust this one, run: {creation}GRANT USAGE, CREATE ON SCHEMA lobdriver TO {rights.Role}");
        }

        // IF NOT EXISTS would need the right to create a schema, even where there is one.
        List<string> statements = rights.Exists ? [] : ["CREATE SCHEMA lobdriver"];
        if (rights.MayShare)
            statements.Add("GRANT USAGE ON SCHEMA lobdriver TO PUBLIC");
        statements.AddRange(StatementsOf(script));
        await wire.ExecuteAsync(io, [.. statements.Select(sql => PgIo.Command(sql))]).ConfigureAwait(false);
    }

    /// <summary>Gives the error that the server would for a missing grant, with a message that says which.</summary>
    public static LobDriverException Refusal(string message) => new(LobErrorCode.InvalidSql, message, sqlState: PostgresErrorCodes.InsufficientPrivilege);

    private static async ValueTask<SchemaRights> ReadRightsAsync(NpgsqlDataReader reader, IoMode io)
    {
        await reader.ReadAsync(io).ConfigureAwait(false);
        return new SchemaRights(Role: reader.GetString(0), Exists: reader.GetBoolean(1), MayInstall: reader.GetBoolean(2), MayShare: reader.GetBoolean(3));
    }

    private sealed record SchemaRights(string Role, bool Exists, bool MayInstall, bool MayShare);
}
