using System.Data;
using LobDriver.Providers;

namespace LobDriver.PostgreSql;

internal static class PgRoutines
{
    private const string Sql = """
        SELECT p.prokind = 'p', coalesce(pg_catalog.array_to_string(p.proargmodes, ''), pg_catalog.repeat('i', p.pronargs)), p.pronargdefaults
        FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
        WHERE p.proname = $1::name AND CASE WHEN $2 = '' THEN pg_catalog.pg_function_is_visible(p.oid) ELSE n.nspname = $2::name END
        """;

    public static ValueTask<RoutineInfo?> DescribeAsync(PgWire wire, SqlName name, int argumentCount, IoMode io) => wire.QueryAsync(
        PgIo.Command(Sql, PgIo.Value(name.Name), PgIo.Value(name.Schema ?? "")),
        async reader =>
        {
            HashSet<(bool IsProcedure, string? Modes)> candidates = [];
            bool allAreProcedures = reader.HasRows;
            while (await reader.ReadAsync(io).ConfigureAwait(false))
            {
                allAreProcedures &= reader.GetBoolean(0);
                if (ModesOfCall(reader.GetBoolean(0), reader.GetString(1), reader.GetInt16(2), argumentCount) is { } modes)
                    candidates.Add((reader.GetBoolean(0), modes));
            }

            (bool isProcedure, string? only) = candidates.Count == 1 ? candidates.Single() : (allAreProcedures, null);
            return (RoutineInfo?)new RoutineInfo(isProcedure, only?.Select(DirectionOf).ToArray());
        },
        io);

    /// <summary>The modes of a call's arguments, or null if the routine cannot take that many. A function's OUT arguments may be left out.</summary>
    private static string? ModesOfCall(bool isProcedure, string modes, int defaults, int count)
    {
        modes = modes.Replace("t", "", StringComparison.Ordinal);
        if (count < modes.Length && !isProcedure)
            modes = modes.Replace("o", "", StringComparison.Ordinal);
        return count <= modes.Length && count >= modes.Length - defaults ? modes[..count] : null;
    }

    private static ParameterDirection DirectionOf(char mode) => mode switch
    {
        'o' => ParameterDirection.Output,
        'b' => ParameterDirection.InputOutput,
        _ => ParameterDirection.Input,
    };
}
