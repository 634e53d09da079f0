using System.Data;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal static class PgRoutines
{
    private const string Sql = """
        SELECT p.prokind = 'p', pg_catalog.format_type(p.prorettype, NULL), p.pronargdefaults,
          coalesce(pg_catalog.array_to_string(p.proargmodes, ''), pg_catalog.repeat('i', p.pronargs)), coalesce(p.proargnames, '{}'),
          ARRAY(SELECT CASE WHEN t.typtype = 'p' THEN '' ELSE pg_catalog.format_type(t.oid, NULL) END
            FROM pg_catalog.unnest(coalesce(p.proallargtypes, p.proargtypes::pg_catalog.oid[])) WITH ORDINALITY a (typid, n)
              JOIN pg_catalog.pg_type t ON t.oid = CASE WHEN p.proargmodes[a.n] = 'v' THEN p.provariadic ELSE a.typid END ORDER BY a.n)
        FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
        WHERE p.proname = $1::name AND CASE $2
          WHEN '' THEN pg_catalog.pg_function_is_visible(p.oid) WHEN 'pg_temp' THEN n.oid = pg_catalog.pg_my_temp_schema() ELSE n.nspname = $2::name END
        """;

    public static ValueTask<IReadOnlyList<RoutineInfo>?> DescribeAsync(PgWire wire, SqlName name, IoMode io) => wire.QueryAsync<IReadOnlyList<RoutineInfo>?>(
        PgIo.Command(Sql, PgIo.Value(name.Name), PgIo.Value(name.Schema ?? "")),
        async reader =>
        {
            List<RoutineInfo> overloads = [];
            while (await reader.ReadAsync(io).ConfigureAwait(false))
                overloads.Add(new RoutineInfo(reader.GetBoolean(0), ParametersOf(reader), reader.GetString(1)));
            return overloads;
        },
        io);

    // The defaults belong to the last inputs. The columns of RETURNS TABLE, mode 't', come last and are no parameters.
    private static RoutineParameter[] ParametersOf(NpgsqlDataReader routine)
    {
        string modes = routine.GetString(3).TrimEnd('t');
        (string[] names, string[] types) = (routine.GetFieldValue<string[]>(4), routine.GetFieldValue<string[]>(5));
        return
        [
            .. modes.Select((mode, i) => new RoutineParameter(
                names.ElementAtOrDefault(i) ?? "",
                mode switch { 'o' => ParameterDirection.Output, 'b' => ParameterDirection.InputOutput, _ => ParameterDirection.Input },
                types[i],
                HasDefault: mode != 'o' && modes.Skip(i).Count(later => later != 'o') <= routine.GetInt16(2),
                IsVariadic: mode == 'v')),
        ];
    }
}
