using LobDriver.Providers;

namespace LobDriver.PostgreSql;

/// <summary>Where each hash partition of the far chunks is.</summary>
/// <param name="TablePrefix">What the names of this database's tables on the servers start with.</param>
/// <param name="Parts">The foreign server and the table there, by the partition's number.</param>
internal sealed record ShardLayout(string TablePrefix, Dictionary<int, (string Server, string Table)> Parts)
{
    /// <summary>It divides evenly among 1, 2, 3, 4, 6, 8 or 12 servers.</summary>
    public const int PartCount = 24;

    private const string PartsSql = """
        SELECT pg_catalog.replace(c.relname, 'far_chunks_', '')::int4, s.srvname::text, o.option_value
        FROM pg_catalog.pg_inherits i JOIN pg_catalog.pg_class c ON c.oid = i.inhrelid
          JOIN pg_catalog.pg_foreign_table f ON f.ftrelid = c.oid JOIN pg_catalog.pg_foreign_server s ON s.oid = f.ftserver, pg_catalog.pg_options_to_table(f.ftoptions) o
        WHERE i.inhparent = pg_catalog.to_regclass('lobdriver.far_chunks') AND o.option_name = 'table_name'
        """;

    public static async ValueTask<ShardLayout> ReadAsync(PgWire wire, IoMode io)
    {
        string prefix = await wire.ScalarAsync<string>(PgIo.Command("SELECT prefix FROM lobdriver.far_home"), io).ConfigureAwait(false);
        List<(int Part, (string, string) Place)> parts =
            await wire.ListAsync(PgIo.Command(PartsSql), row => (row.GetInt32(0), (row.GetString(1), row.GetString(2))), io).ConfigureAwait(false);
        return new ShardLayout(prefix, parts.ToDictionary());
    }

    /// <summary>Gives the fewest moves after which each server has its share of the partitions, in tables of this database's own.</summary>
    public List<(int Part, Shard Target)> PlanMoves(Shard[] shards)
    {
        Dictionary<string, int> room = shards.Index().ToDictionary(each => each.Item.Name, each => ShareOf(each.Index, shards.Length));
        List<int> moving = [];
        for (int part = 0; part < PartCount; part++)
        {
            if (IsOwnPart(part) && room.GetValueOrDefault(Parts[part].Server) > 0)
                room[Parts[part].Server]--;
            else
                moving.Add(part);
        }

        return [.. moving.Zip(shards.SelectMany(shard => Enumerable.Repeat(shard, room[shard.Name])))];
    }

    private static int ShareOf(int index, int servers) => (PartCount / servers) + (index < PartCount % servers ? 1 : 0);

    private bool IsOwnPart(int part) => Parts.TryGetValue(part, out (string Server, string Table) place) && place.Table.StartsWith(TablePrefix, StringComparison.Ordinal);
}
