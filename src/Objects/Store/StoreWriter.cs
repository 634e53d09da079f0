namespace LobDriver.Objects;

/// <summary>Changes stored objects, inside a write.</summary>
internal sealed class StoreWriter(StoreCore core)
{
    private LobConnection Db => core.Db;

    /// <summary>Gives the object's new version, its attributes as they are now stored, and the write that this is part of.</summary>
    public async ValueTask<(long Version, OrderedDictionary<string, object> Values, WriteOutcome Write)> SaveAsync(StoredObject saved, IoMode io)
    {
        (long extent, OrderedDictionary<string, object> before) = await LockAsync(saved, io).ConfigureAwait(false);
        HashSet<long> unused = LobIdsOf(before);
        if (saved.HasLobs)
            DroppedLobs.FindBorrowers(saved);
        OrderedDictionary<string, object> after = [];
        foreach ((string name, object value) in saved.Values)
            after[name] = value is StoredLob lob ? await KeepOrStoreAsync(saved.Id, lob.Standing, unused, io).ConfigureAwait(false) : value;
        if (unused.Count > 0)
            await core.Dropped.DropAsync(saved, unused, io).ConfigureAwait(false);

        List<IndexEntry> lost = await EntriesAsync(saved.Id, extent, before, except: after, io).ConfigureAwait(false);
        await IndexEntry.DeleteAsync(Db, lost, io).ConfigureAwait(false);
        List<IndexEntry> gained = await EntriesAsync(saved.Id, extent, after, except: before, io).ConfigureAwait(false);
        await IndexEntry.InsertAsync(Db, gained, io).ConfigureAwait(false);

        long version = await core.Ids.NextAsync(io).ConfigureAwait(false);
        await Db.ChangeAsync($"UPDATE {StoreTables.Objects} SET version = ?, body = ? WHERE id = ?", io, version, BodyText.Write(after), saved.Id).ConfigureAwait(false);
        return (version, after, core.Write!);
    }

    public async ValueTask<long> DeleteAsync(StoredObject deleted, IoMode io)
    {
        (long extent, OrderedDictionary<string, object> before) = await LockAsync(deleted, io).ConfigureAwait(false);
        await IndexEntry.DeleteAsync(Db, await EntriesAsync(deleted.Id, extent, before, except: [], io).ConfigureAwait(false), io).ConfigureAwait(false);
        if (LobIdsOf(before) is { Count: > 0 } lobs)
            await core.Dropped.DropAsync(deleted, lobs, io).ConfigureAwait(false);
        return await Db.ChangeAsync($"DELETE FROM {StoreTables.Objects} WHERE id = ?", io, deleted.Id).ConfigureAwait(false);
    }

    /// <summary>Deletes a schema's objects, or with null all that the namespace has.</summary>
    public async ValueTask<long> ClearAsync(string? schema, IoMode io)
    {
        if (await core.Names.FindAsync(schema is null ? [] : [schema], io).ConfigureAwait(false) is not { } id)
            return 0;

        // Where each statement has its own snapshot, an object that came between two would be left in part.
        await core.Dialect.LockObjectsAsync(Db, io).ConfigureAwait(false);
        string extents = schema is null ? $"(SELECT id FROM {StoreTables.Names} WHERE parent = ?)" : "(?)";
        await Db.ChangeAsync($"DELETE FROM {StoreTables.Index} WHERE attribute IN (SELECT id FROM {StoreTables.Names} WHERE parent IN {extents})", io, id).ConfigureAwait(false);
        string[] ownedTables = schema is null ? [StoreTables.Lobs, StoreTables.Items, StoreTables.Entries] : [StoreTables.Lobs];
        foreach (string owned in ownedTables)
            await Db.ChangeAsync($"DELETE FROM {owned} WHERE owner IN (SELECT id FROM {StoreTables.Objects} WHERE extent IN {extents})", io, id).ConfigureAwait(false);
        await Db.ChangeAsync($"DELETE FROM {StoreTables.Entries} WHERE owner = ?", io, id).ConfigureAwait(false);
        return await Db.ChangeAsync($"DELETE FROM {StoreTables.Objects} WHERE extent IN {extents}", io, id).ConfigureAwait(false);
    }

    /// <summary>Stores a new LOB, or a copy of a stored one.</summary>
    public async ValueTask<StoredLob> StoreLobAsync(long owner, StoredLob lob, IoMode io)
    {
        long id = await core.Ids.NextAsync(io).ConfigureAwait(false);
        return await StoreLobAsync(id, owner, lob, io).ConfigureAwait(false);
    }

    public async ValueTask<StoredLob> StoreLobAsync(long id, long owner, StoredLob lob, IoMode io)
    {
        lob = lob.Standing;

        // A locator is no use once its row has given way to a copy.
        StoredLob? stored = lob.Source is null || lob.Original?.Copy is not null ? lob.Original : null;
        Lob? original = stored is null ? null : await stored.OpenToCopyAsync(io).ConfigureAwait(false);
        try
        {
            string sql = $"INSERT INTO {StoreTables.Lobs} (id, owner, {StoreTables.LobColumn(lob.IsText)}) VALUES (?, ?, ?)";
            await Db.ChangeAsync(sql, io, id, owner, original ?? lob.TakeSource()).ConfigureAwait(false);
            var written = new StoredLob(core, id, lob.IsText, core.Write);
            core.Write!.AddOrigin(written, lob);
            return written;
        }
        finally
        {
            await io.DisposeAsync(original).ConfigureAwait(false);
        }
    }

    private static HashSet<long> LobIdsOf(OrderedDictionary<string, object> values) => [.. values.Values.OfType<StoredLob>().Select(lob => lob.Id)];

    private static bool HasSortKey(object? value, byte[] sort) => value is not (null or StoredLob) && SortKeys.Of(value).AsSpan().SequenceEqual(sort);

    private async ValueTask<StoredLob> KeepOrStoreAsync(long owner, StoredLob lob, HashSet<long> unused, IoMode io)
    {
        bool isOwn = lob.IsIn(core) && unused.Remove(lob.Id);
        return isOwn ? lob : await StoreLobAsync(owner, lob, io).ConfigureAwait(false);
    }

    private async ValueTask<(long Extent, OrderedDictionary<string, object> Values)> LockAsync(StoredObject target, IoMode io)
    {
        List<(long Version, long Extent, string Body)> rows = await Db.QueryAsync(
            core.Dialect.LockObjectSql, row => (row.GetInt64(1), row.GetInt64(2), row.GetString(3)!), io, target.Id).ConfigureAwait(false);
        if (rows is not [var found] || found.Version != target.Placement?.Version)
            throw StoreErrors.Stale(isGone: rows.Count == 0);
        return (found.Extent, BodyText.Read(found.Body, core));
    }

    /// <summary>Gives the index's rows for some attributes, apart from those that others have too.</summary>
    private async ValueTask<List<IndexEntry>> EntriesAsync(long id, long extent, OrderedDictionary<string, object> values, OrderedDictionary<string, object> except, IoMode io)
    {
        List<IndexEntry> entries = [];
        foreach ((string name, object value) in values.Where(attribute => attribute.Value is not StoredLob))
        {
            byte[] sort = SortKeys.Of(value);
            if (!HasSortKey(except.GetValueOrDefault(name), sort))
                entries.Add(new IndexEntry(await core.Names.InternAsync(extent, name, io).ConfigureAwait(false), sort, id));
        }

        return entries;
    }
}
