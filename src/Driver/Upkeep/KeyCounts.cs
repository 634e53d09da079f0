using System.Text;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>Tells which keys the values of a chunked column are under, without needing those keys.</summary>
internal static class KeyCounts
{
    /// <summary>Gives the number of distinct values for each key id. It is empty for no key, and null for a value that is not there.</summary>
    public static async ValueTask<List<(string? KeyId, long Count)>> ReadAsync(ConnectionSession session, ChunkCensus census, TableInfo table, ColumnInfo column, IoMode io)
    {
        if (census.Store.Tables.Upkeep is not { } upkeep)
            return [];
        string roots = $"SELECT DISTINCT lob, chunk FROM ({census.PointersIn(table, column)}) p";
        string sql = $"SELECT key_id, count(*) FROM (SELECT {census.KeyIdOfRoot(upkeep)} AS key_id FROM ({roots}) p) k GROUP BY key_id";
        List<SqlValue[]> rows = await session.RunSqlAsync(sql, io).ConfigureAwait(false);
        return rows.ConvertAll(row => (Decode(row[0]), row[1].Whole!.Value));
    }

    public static string? Decode(SqlValue keyId) => keyId.Reference is byte[] bytes ? Encoding.UTF8.GetString(bytes) : null;
}
