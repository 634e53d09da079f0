using LobDriver.Providers;

namespace LobDriver.PostgreSql;

internal sealed class PgRowHandle(RowLineages lineages, PgTable table, SqlValue[] identity) : RowHandle
{
    private List<string> Lineage => field ??= lineages.Follow([PgCell.PhysicalIdOf(identity)]);

    public override string Condition(string qualifier, ICollection<SqlValue> values)
    {
        if (table.Key.Count == 0)
        {
            values.Add(SqlValue.FromObject(Lineage.ConvertAll(PgCell.PlaceOf).ToArray()));
            values.Add(SqlValue.FromObject(Lineage.ToArray()));
            return $"{qualifier}.ctid = ANY (?::pg_catalog.tid[]) AND {PgTable.PhysicalId(qualifier)} = ANY (?)";
        }

        foreach (string part in table.KeyOf(identity))
            values.Add(SqlValue.From(part));
        return string.Join(" AND ", table.Key.Select(key => key.Equal(qualifier, "?"))) + table.SameTable(qualifier);
    }

    public override void AfterUpdate(SqlValue[]? identity)
    {
        if (identity is not null && table.Key.Count == 0)
            lineages.Add(Lineage, PgCell.PhysicalIdOf(identity));
    }
}
