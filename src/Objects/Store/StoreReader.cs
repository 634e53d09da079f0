namespace LobDriver.Objects;

/// <summary>The queries of a store.</summary>
internal sealed class StoreReader(StoreCore core)
{
    private const int PageRows = 256;
    private const int PageCharacters = 4 << 20;

    public async ValueTask<IReadOnlyList<string>> SchemasAsync(IoMode io)
    {
        const string Sql = $"SELECT name FROM {StoreTables.Names} n WHERE parent = ? AND EXISTS (SELECT 1 FROM {StoreTables.Objects} WHERE extent = n.id)";
        long namespaceId = await IdAsync([], io).ConfigureAwait(false);
        List<string> names = await core.Db.QueryAsync(Sql, row => row.GetString(1)!, io, namespaceId).ConfigureAwait(false);
        return [.. names.Where(name => !CollectionKinds.Includes(name)).Order(StringComparer.Ordinal)];
    }

    public async ValueTask<long> CountAsync(string schema, IoMode io)
    {
        long extent = await IdAsync([schema], io).ConfigureAwait(false);
        return await core.Db.NumberAsync($"SELECT count(*) FROM {StoreTables.Objects} WHERE extent = ?", io, extent).ConfigureAwait(false) ?? 0;
    }

    /// <summary>Gives an object, which must be of a schema if one is given.</summary>
    public async ValueTask<StoredObject?> GetAsync(Ref reference, string? schema, IoMode io)
    {
        if (await GetAnyAsync(reference, io).ConfigureAwait(false) is not { } found)
            return null;
        if (schema is null && CollectionKinds.Includes(found.Schema!))
            throw StoreErrors.OtherSchema(found.Schema!, "an object");
        if (schema is not null && found.Schema != schema)
            throw StoreErrors.OtherSchema(found.Schema!, $"'{schema}'");
        return found;
    }

    /// <summary>Gives an object, or the head of a collection.</summary>
    public async ValueTask<StoredObject?> GetAnyAsync(Ref reference, IoMode io)
    {
        const string Sql = $"SELECT o.id, o.version, o.body, n.name FROM {StoreTables.Objects} o JOIN {StoreTables.Names} n ON n.id = o.extent WHERE o.id = ? AND n.parent = ?";
        ArgumentNullException.ThrowIfNull(reference);
        long id = StoreTables.IdOf(reference)
            ?? throw new LobDriverException(LobErrorCode.TypeMismatch, $"The Ref points into the table {reference.Table}, not into a store. Use LobConnection.Dereference.");
        long namespaceId = await IdAsync([], io).ConfigureAwait(false);
        List<StoredObject> found = await core.Db.QueryAsync(Sql, row => Read(row, 1, row.GetString(4)!), io, id, namespaceId).ConfigureAwait(false);
        return found.FirstOrDefault();
    }

    public Pages<StoredObject> All(string schema) => Page(
        $"SELECT id, version, body FROM {StoreTables.Objects} WHERE extent = ? AND id > ? ORDER BY id",
        async io => [await IdAsync([schema], io).ConfigureAwait(false)],
        [0L],
        row => Read(row, 1, schema),
        NoneAddedAsync);

    // Keys are rounded and cut short, so each object that the index gives is checked. One that is saved meanwhile may move ahead in a range.
    public Pages<StoredObject> Search(string schema, string attribute, ValueRange range)
    {
        Pages<StoredObject> found = Page(
            $"""
            SELECT i.sort, i.object, o.version, o.body FROM {StoreTables.Index} i JOIN {StoreTables.Objects} o ON o.id = i.object
            WHERE i.attribute = ? AND i.sort <= ? AND (i.sort, i.object) > (?, ?) ORDER BY i.sort, i.object
            """,
            async io => [await IdAsync([schema, attribute], io).ConfigureAwait(false), range.Last],
            [range.First, 0L],
            row => Read(row, 2, schema),
            NoneAddedAsync).Where(one => range.Holds(one[attribute]));
        return range.First.AsSpan().SequenceEqual(range.Last) ? found : found.Once(one => one.Id);
    }

    /// <summary>
    /// Pages through a query whose last parameters say where to go on, and whose first columns are the values for them.
    /// If there is a second page, <paramref name="limit"/> says which rows to keep, so that a loop that adds rows ends.
    /// </summary>
    public Pages<T> Page<T>(string sql, Func<IoMode, ValueTask<object[]>> arguments, object[] start, Func<ResultSet, T> read, Func<IoMode, ValueTask<Func<T, bool>>>? limit = null) => new(() =>
    {
        object[]? after = start;
        Func<T, bool>? keep = null;
        return async io =>
        {
            if (after is null)
                return null;
            List<T> page = await core.Db.WithRowsAsync(
                core.Dialect.Limit(sql, start.Length, PageRows), [.. await arguments(io).ConfigureAwait(false), .. after], LobFetchMode.Snapshot, default, rows => ReadPageAsync(rows, io), io).ConfigureAwait(false);
            if (after is not null && limit is not null)
                keep ??= await limit(io).ConfigureAwait(false);
            return keep is null ? page : page.Where(keep);
        };

        async ValueTask<List<T>> ReadPageAsync(ResultSet rows, IoMode io)
        {
            List<T> page = [];
            long size = 0;
            while (page.Count < PageRows && size < PageCharacters)
            {
                if (!await rows.NextAsync(io).ConfigureAwait(false))
                {
                    after = null;
                    return page;
                }

                page.Add(read(rows));

                // A body or an element comes last.
                size += (rows.GetObject(rows.ColumnCount) as string)?.Length ?? 0;
            }

            after = [.. start.Select((_, i) => rows.GetObject(i + 1)!)];
            return page;
        }
    });

    public ValueTask<Lob> LocateAsync(long id, bool isText, bool mayBeDropped, IoMode io)
    {
        string condition = mayBeDropped ? "id = ?" : $"id = ? AND owner <> {DroppedLobs.NoOwner}";
        string sql = $"SELECT {StoreTables.LobColumn(isText)} FROM {StoreTables.Lobs} WHERE {condition}";
        return core.Db.WithRowsAsync(sql, [id], LobFetchMode.Lazy, default, ReadLobAsync, io);

        async ValueTask<Lob> ReadLobAsync(ResultSet rows)
        {
            if (!await rows.NextAsync(io).ConfigureAwait(false))
                throw StoreErrors.LobGone();
            return (Lob?)await rows.ReadValueAsync(1, isText ? typeof(Clob) : typeof(Blob), io).ConfigureAwait(false) ?? throw StoreErrors.LobGone();
        }
    }

    private async ValueTask<Func<StoredObject, bool>> NoneAddedAsync(IoMode io)
    {
        long? last = await core.Db.NumberAsync($"SELECT max(id) FROM {StoreTables.Objects}", io).ConfigureAwait(false);
        return found => found.Id <= last;
    }

    private async ValueTask<long> IdAsync(string[] path, IoMode io) => await core.Names.FindAsync(path, io).ConfigureAwait(false) ?? StoreTables.NoId;

    private StoredObject Read(ResultSet row, int first, string schema) =>
        new() { Placement = new Placement(core, schema, Id: row.GetInt64(first), Version: row.GetInt64(first + 1)), Values = BodyText.Read(row.GetString(first + 2)!, core) };
}
