using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>The way to tables of version 2, where a writer's value is retained if its row may have taken it uncounted.</summary>
internal sealed class RetainingRoute(SqliteChunkTables tables, string schema) : ChunkRoute(tables)
{
    private readonly string _retention =
        $", retention = CASE WHEN c.delta < 0 AND height > 0 AND retention IS NULL AND {StoreTriggers.HasLapsed($"{SqlSyntax.Quote(schema)}.sqlite_master")} THEN 0 ELSE retention END";

    public override ValueTask AdjustAsync(string changes, IoMode io)
    {
        tables.Adjust(changes, _retention, io);
        return default;
    }
}
