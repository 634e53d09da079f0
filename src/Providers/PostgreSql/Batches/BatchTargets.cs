using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>Where the large parameters of a batch's statement go.</summary>
/// <param name="Statement">The statement.</param>
/// <param name="Types">Each parameter's type; null where the entry that was asked about gave it a type of its own.</param>
/// <param name="MayCreate">Whether the statement itself may make a parameter's large object: once for each row, and only for a row that is written.</param>
internal sealed record BatchTargets(SqlStatement Statement, uint?[] Types, bool[] MayCreate)
{
    // The server's limit for a table.
    private const int MaxColumns = 1600;

    // A BEFORE trigger or a rule could drop a row whose object has been made.
    private const string KeepsEveryRowSql = """
        SELECT c.relkind IN ('r', 'p') AND NOT c.relhasrules AND NOT EXISTS (SELECT FROM pg_catalog.pg_trigger g
          WHERE g.tgtype & 3 = 3 AND (g.tgrelid = c.oid OR g.tgrelid IN (SELECT relid FROM pg_catalog.pg_partition_tree(c.oid))))
        FROM pg_catalog.pg_class c WHERE c.oid = pg_catalog.to_regclass($1)
        """;

    // Only whether a parameter is a whole column's value matters here, so the columns need no true names.
    private static readonly string[] AnyNames = [.. Enumerable.Range(0, MaxColumns).Select(position => FormattableString.Invariant($" {position}"))];

    public static async ValueTask<BatchTargets> FindAsync(SessionState session, SqlStatement statement, ReadOnlyMemory<SqlValue> values, IoMode io)
    {
        (uint Oid, string)[] found = await ParameterTargets.FindAsync(session, statement, values, io).ConfigureAwait(false);
        uint?[] types = [.. found.Select((type, i) => PgParameters.TypeName(values.Span[i]) == PgParameters.Inferred ? type.Oid : default(uint?))];

        // An UPDATE … FROM works its values out for each row of the join.
        SqlWrite? write = types.Contains(PgTypes.Oid) && statement.CountMentions("from") == 0 ? SqlWrite.Parse(statement) : null;
        bool isSafe = write is { HasConflictClause: false }
            && await session.Wire.ScalarAsync<bool>(PgIo.Command(KeepsEveryRowSql, PgIo.Value(write.Table.ToString())), io).ConfigureAwait(false);
        return new BatchTargets(statement, types, [.. types.Select((_, i) => isSafe && write!.SoleTarget(i, AnyNames) is not null)]);
    }
}
