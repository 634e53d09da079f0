using LobDriver.Providers;
using Npgsql;
using NpgsqlTypes;

namespace LobDriver.PostgreSql;

/// <summary>Asks the server which type each parameter of a statement should have, so that the same SQL serves bytea and oid columns.</summary>
internal static class ParameterTargets
{
    private const string TypesSql = """
        WITH RECURSIVE p AS (
          SELECT u.n, u.typid::oid FROM pg_catalog.pg_prepared_statements s, pg_catalog.unnest(s.parameter_types) WITH ORDINALITY u (typid, n) WHERE $1 IN (s.name, s.statement)
          UNION ALL
          SELECT p.n, t.typbasetype FROM p JOIN pg_catalog.pg_type t ON t.oid = p.typid AND t.typtype = 'd')
        SELECT p.n, p.typid, pg_catalog.format_type(p.typid, NULL) FROM p JOIN pg_catalog.pg_type t ON t.oid = p.typid AND t.typtype <> 'd'
        """;

    /// <summary>Gives each parameter's type under any domains; 0 and no name if the server cannot tell.</summary>
    public static async ValueTask<(uint Oid, string Name)[]> FindAsync(SessionState session, SqlStatement statement, ReadOnlyMemory<SqlValue> parameters, IoMode io)
    {
        (uint, string)[] types = [.. Enumerable.Repeat((0u, ""), parameters.Length)];
        if (types.Length == 0)
            return types;
        string sql = statement.ToNative("$");
        string name = $"lobdriver_{Guid.NewGuid():N}";
        string[] declared = Array.ConvertAll(parameters.ToArray(), PgParameters.TypeName);
        try
        {
            return sql.StartsWith("call", StringComparison.OrdinalIgnoreCase)
                ? await FindForCallAsync(session, $"{sql} /* {name} */", declared, ReadAsync, io).ConfigureAwait(false)
                : await session.Wire.QueryAsync(
                    [PgIo.Command($"PREPARE {name} ({string.Join(", ", declared)}) AS {sql}"), PgIo.Command(TypesSql, PgIo.Value(name)), new($"DEALLOCATE {name}")],
                    ReadAsync,
                    io).ConfigureAwait(false);
        }
        catch (PostgresException exception) when (exception.SqlState is ['4', '2', ..])
        {
            // Either the statement needs the parameter's own type to make sense, or running it will report the same mistake.
            return types;
        }

        async ValueTask<(uint, string)[]> ReadAsync(NpgsqlDataReader reader)
        {
            while (await reader.ReadAsync(io).ConfigureAwait(false))
            {
                if (reader.GetInt64(0) <= types.Length)
                    types[reader.GetInt64(0) - 1] = (reader.GetFieldValue<uint>(1), reader.GetString(2));
            }

            return types;
        }
    }

    // PREPARE takes no CALL, but the protocol's own way to prepare does.
    private static async ValueTask<T> FindForCallAsync<T>(SessionState session, string uniqueSql, string[] declared, Func<NpgsqlDataReader, ValueTask<T>> read, IoMode io)
    {
        using var call = new NpgsqlCommand(uniqueSql, session.Wire.Connection);
        foreach (string type in declared)
            call.Parameters.Add(type == PgParameters.Inferred ? new NpgsqlParameter { Value = DBNull.Value, NpgsqlDbType = NpgsqlDbType.Unknown } : new NpgsqlParameter { Value = DBNull.Value, DataTypeName = type });
        WriteScope scope = await session.BeginScopeAsync(io).ConfigureAwait(false);
        session.PreferReadCommitted();
        try
        {
            if (io.IsAsync)
                await call.PrepareAsync(CancellationToken.None).ConfigureAwait(false);
            else
                call.Prepare();
            return await session.Wire.QueryAsync(PgIo.Command(TypesSql, PgIo.Value(uniqueSql)), read, io).ConfigureAwait(false);
        }
        finally
        {
            try
            {
                // After the transaction, a pooler may hand the statement's server connection to someone else.
                if (session.Wire.IsOpen && io.IsAsync)
                    await call.UnprepareAsync(CancellationToken.None).ConfigureAwait(false);
                else if (session.Wire.IsOpen)
                    call.Unprepare();
            }
            finally
            {
                await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
            }
        }
    }
}
