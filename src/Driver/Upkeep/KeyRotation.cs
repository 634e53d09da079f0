using System.Data.Common;
using LobDriver.ChunkFormat;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Upkeep;

/// <summary>
/// Rewriting a column fires its table's triggers, which may copy the old values into other chunked columns.
/// This gives those the new key too. The caller holds the gate and a scope.
/// </summary>
internal sealed class KeyRotation(ConnectionSession session, ChunkStore store, string newKey, IoMode io)
{
    private const string InsufficientPrivilege = "42501";

    // Triggers that feed each other for ever are left to Verify.
    private const int MaxRounds = 8;

    private string[] _oldKeys = [];

    public async ValueTask RunAsync(TableInfo table, ColumnInfo column, string? lastKey, Func<ValueTask> rewrite)
    {
        List<(string? KeyId, long Count)> present = await KeyCounts.ReadAsync(session, new ChunkCensus(session, store, []), table, column, io).ConfigureAwait(false);
        _oldKeys = [.. present.Select(each => each.KeyId).Append(lastKey).OfType<string>().Except(["", newKey])];
        if (_oldKeys.Length == 0)
        {
            await rewrite().ConfigureAwait(false);
            return;
        }

        await new ColumnRecords(session, store, io).AddFormerKeysAsync(column.ChunkedId!.Value, _oldKeys).ConfigureAwait(false);
        ChunkCensus census = await ChunkCensus.TakeAsync(session, store, io).ConfigureAwait(false);
        long[] before = await CountOldValuesAsync(census).ConfigureAwait(false);
        await rewrite().ConfigureAwait(false);
        for (int round = 0; round < MaxRounds; round++)
        {
            if (!await RewriteFilledAsync(census, before).ConfigureAwait(false))
                return;
        }
    }

    /// <summary>Rewrites each column that has gained values under an old key that it does not name, and says whether there was one.</summary>
    private async ValueTask<bool> RewriteFilledAsync(ChunkCensus census, long[] before)
    {
        Dictionary<long, ColumnRecords.Entry> records = await new ColumnRecords(session, store, io).ReadAsync().ConfigureAwait(false);
        long[] now = await CountOldValuesAsync(census).ConfigureAwait(false);
        bool hasRewritten = false;
        foreach ((int index, (TableInfo table, ColumnInfo column)) in census.Columns.Index())
        {
            string key = records.GetValueOrDefault(column.ChunkedId!.Value)?.KeyId ?? newKey;
            if (now[index] <= before[index] || _oldKeys.Contains(key))
                continue;
            await new ColumnRows(session, table, io).RewriteAsync(column, stored => _oldKeys.Contains(stored.KeyId) ? stored with { KeyId = key } : stored).ConfigureAwait(false);
            before[index] = 0;
            hasRewritten = true;
        }

        return hasRewritten;
    }

    private async ValueTask<long[]> CountOldValuesAsync(ChunkCensus census)
    {
        long[] counts = new long[census.Columns.Count];
        foreach ((int index, (TableInfo table, ColumnInfo column)) in census.Columns.Index())
        {
            try
            {
                List<(string? KeyId, long Count)> present = await session.Writes.InScopeAsync(() => KeyCounts.ReadAsync(session, census, table, column, io), io).ConfigureAwait(false);
                counts[index] = present.Where(each => _oldKeys.Contains(each.KeyId)).Sum(each => each.Count);
            }
            catch (DbException refusal) when (refusal.SqlState == InsufficientPrivilege)
            {
                // Another owner's table could not be rewritten either.
            }
        }

        return counts;
    }
}
