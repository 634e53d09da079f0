using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>Gives a role the chunks of the rows that it can see, in place of any wider grant.</summary>
internal static class TenantGrant
{
    // A role can become any that it is a member of. With a trigger of its own it could read a value before the guards have run.
    private const string LoopholeSql = $"""
        WITH roles AS (SELECT oid FROM pg_catalog.pg_roles WHERE pg_catalog.pg_has_role($1::regrole, oid, 'MEMBER'))
        SELECT pg_catalog.format('it has rights to %s, through PUBLIC, another role or a grant by someone else', c.oid::regclass)
        FROM roles r, pg_catalog.pg_class c
        WHERE c.relnamespace = 'lobdriver'::regnamespace AND c.relkind IN ('r', 'p', 'f') AND (pg_catalog.has_table_privilege(r.oid, c.oid, 'INSERT, UPDATE, DELETE, TRUNCATE, TRIGGER')
          OR (c.relname NOT IN ('store', 'columns') AND pg_catalog.has_any_column_privilege(r.oid, c.oid, 'SELECT, INSERT, UPDATE')))
        UNION ALL
        SELECT 'it has the TRIGGER right to lobdriver.requests' FROM roles r WHERE pg_catalog.has_table_privilege(r.oid, 'lobdriver.requests', 'TRIGGER')
        UNION ALL
        SELECT 'it may create in the schema lobdriver, or make columns chunked' FROM roles r
        WHERE pg_catalog.has_schema_privilege(r.oid, 'lobdriver', 'CREATE') OR pg_catalog.has_function_privilege(r.oid, 'lobdriver.follow_row()', 'EXECUTE')
        UNION ALL
        SELECT pg_catalog.format('it owns %s or has the TRIGGER right to it, which GRANT ALL includes', c.oid::regclass)
        FROM roles r, pg_catalog.pg_trigger g JOIN pg_catalog.pg_class c ON c.oid = g.tgrelid
        WHERE pg_catalog.starts_with(g.tgname, '{ChunkNames.Prefix}') AND (c.relowner = r.oid OR pg_catalog.has_table_privilege(r.oid, c.oid, 'TRIGGER'))
        LIMIT 1
        """;

    public static async ValueTask RunAsync(PgWire wire, string role, IoMode io)
    {
        ChunkFeatures features = await ChunkScripts.BeforeAddingAsync(wire, io).ConfigureAwait(false);
        string quoted = await wire.ScalarAsync<string>(PgIo.Command("SELECT $1::regrole::text", PgIo.Value(role)), io).ConfigureAwait(false);

        // Later columns get their guards as they become chunked, so a second tenant locks no table.
        if (!features.HasFlag(ChunkFeatures.Tenants))
        {
            await ChunkScripts.AddAsync(wire, ChunkScripts.Tenants(features), io).ConfigureAwait(false);
            foreach ((ChunkTriggers column, _) in await ChunkTriggers.ListAsync(wire, io).ConfigureAwait(false))
                await RunAsync(wire, new TenantGuards(column).Define(), io).ConfigureAwait(false);
        }

        // Locking a column's options takes the right to update some column of their table.
        string[] grants =
        [
            $"REVOKE ALL ON ALL TABLES IN SCHEMA lobdriver FROM {quoted}",
            $"REVOKE ALL ON FUNCTION lobdriver.follow_row() FROM {quoted}",
            $"GRANT USAGE ON SCHEMA lobdriver TO {quoted}",
            $"GRANT SELECT ON lobdriver.store, lobdriver.columns, lobdriver.reachable TO {quoted}",
            $"GRANT UPDATE (lockable) ON lobdriver.columns TO {quoted}",
            $"GRANT INSERT ON lobdriver.requests TO {quoted}",
        ];
        await RunAsync(wire, grants, io).ConfigureAwait(false);
        if (await wire.ScalarAsync<string?>(PgIo.Command(LoopholeSql, PgIo.Value(role)), io).ConfigureAwait(false) is { } loophole)
            throw new InvalidOperationException($"The role {quoted} could still reach other tenants' values, because {loophole}. Revoke that first; nothing has been changed.");
    }

    private static ValueTask RunAsync(PgWire wire, string[] statements, IoMode io) => wire.ExecuteUntimedAsync(io, Array.ConvertAll(statements, sql => PgIo.Command(sql)));
}
