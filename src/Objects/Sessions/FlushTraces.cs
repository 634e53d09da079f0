namespace LobDriver.Objects;

/// <summary>Tells from the rows whether the flushes of one transaction were committed.</summary>
internal static class FlushTraces
{
    /// <summary>Whether any row shows what they did, or they did nothing in sum. The objects come in the order of the flushes.</summary>
    public static async ValueTask<bool> AreShownAsync(ObjectSession session, IEnumerable<FlushedObject> objects, IoMode io)
    {
        bool hasChanges = false;
        foreach ((RowImage? before, RowImage? after) in NetChanges(objects))
        {
            if ((before ?? after) is not { } row)
                continue;
            hasChanges = true;
            RowImage? now = await session.ReadRowAsync(row, "", io).ConfigureAwait(false);
            bool isShown = (before, after) switch
            {
                (null, _) => now is not null,
                (_, null) => now is null,
                _ => now is not null && now.ShowsChange(before, after),
            };
            if (isShown)
                return true;
        }

        return !hasChanges;
    }

    private static List<(RowImage? Before, RowImage? After)> NetChanges(IEnumerable<FlushedObject> objects)
    {
        Dictionary<(Type, Ref), (RowImage? Before, RowImage? After)> rows = [];
        foreach (FlushedObject flushed in objects)
        {
            if (flushed.Before is { } before)
                Note(before, first: before, last: null);
            if (flushed.After is { } after)
                Note(after, first: null, last: after);
        }

        return [.. rows.Values];

        void Note(RowImage row, RowImage? first, RowImage? last)
        {
            (Type, Ref) key = (row.Map.Type, row.Key);
            rows[key] = (rows.TryGetValue(key, out var known) ? known.Before : first, last);
        }
    }
}
