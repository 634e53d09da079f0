using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Asks the server which type each parameter of a statement should have, so that the same SQL serves bytea and oid columns.</summary>
internal static class ParameterTargets
{
    private const string TypesSql = """
        WITH RECURSIVE p AS (
          SELECT u.n, u.typid::oid FROM pg_catalog.pg_prepared_statements s, pg_catalog.unnest(s.parameter_types) WITH ORDINALITY u (typid, n) WHERE s.name = $1
          UNION ALL
          SELECT p.n, t.typbasetype FROM p JOIN pg_catalog.pg_type t ON t.oid = p.typid AND t.typtype = 'd')
        SELECT p.n, p.typid, pg_catalog.format_type(p.typid, NULL) FROM p JOIN pg_catalog.pg_type t ON t.oid = p.typid AND t.typtype <> 'd'
        """;

    /// <summary>Gives each parameter's type under any domains; 0 and no name if the server cannot tell.</summary>
    public static async ValueTask<(uint Oid, string Name)[]> FindAsync(PgWire wire, string sql, ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        (uint, string)[] types = [.. Enumerable.Repeat((0u, ""), parameters.Length)];
        if (types.Length == 0)
            return types;
        string name = $"lobdriver_{Guid.NewGuid():N}";
        string declared = string.Join(", ", parameters.ToArray().Select(PgParameters.TypeName));
        try
        {
            return await wire.QueryAsync(
                [PgIo.Command($"PREPARE {name} ({declared}) AS {sql}"), PgIo.Command(TypesSql, PgIo.Value(name)), new($"DEALLOCATE {name}")],
                async reader =>
                {
                    while (await reader.ReadAsync(io).ConfigureAwait(false))
                    {
                        if (reader.GetInt64(0) <= types.Length)
                            types[reader.GetInt64(0) - 1] = (reader.GetFieldValue<uint>(1), reader.GetString(2));
                    }

                    return types;
                },
                io).ConfigureAwait(false);
        }
        catch (PostgresException exception) when (exception.SqlState is ['4', '2', ..])
        {
            // Either the statement needs the parameter's own type to make sense, or running it will report the same mistake.
            return types;
        }
    }
}
