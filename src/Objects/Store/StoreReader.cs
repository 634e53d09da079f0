namespace LobDriver.Objects;

/// <summary>The queries of a store.</summary>
internal sealed class StoreReader(StoreCore core)
{
    private const int PageRows = 256;
    private const int PageCharacters = 4 << 20;

    public async ValueTask<IReadOnlyList<string>> SchemasAsync(IoMode io) =>
    [
        .. (await core.Db.QueryAsync(
            $"SELECT name FROM {StoreTables.Names} n WHERE parent = ? AND EXISTS (SELECT 1 FROM {StoreTables.Objects} WHERE extent = n.id)", row => row.GetString(1)!, io, await IdAsync([], io).ConfigureAwait(false)).ConfigureAwait(false))
            .Where(name => name[0] != '$').Order(StringComparer.Ordinal),
    ];

    public async ValueTask<long> CountAsync(string schema, IoMode io) =>
        await core.Db.NumberAsync($"SELECT count(*) FROM {StoreTables.Objects} WHERE extent = ?", io, await IdAsync([schema], io).ConfigureAwait(false)).ConfigureAwait(false) ?? 0;

    /// <summary>Gives an object, which must be of a schema if one is given.</summary>
    public async ValueTask<StoredObject?> GetAsync(Ref reference, string? schema, IoMode io) =>
        await GetAnyAsync(reference, io).ConfigureAwait(false) is not { } found ? null
        : (schema is null ? found.Schema![0] != '$' : found.Schema == schema) ? found
        : throw StoreErrors.OtherSchema(found.Schema!, schema is null ? "an object" : $"'{schema}'");

    /// <summary>Gives an object, or the head of a collection.</summary>
    public async ValueTask<StoredObject?> GetAnyAsync(Ref reference, IoMode io)
    {
        long id = StoreTables.IdOf(reference ?? throw new ArgumentNullException(nameof(reference)))
            ?? throw new LobDriverException(LobErrorCode.TypeMismatch, $"The Ref points into the table {reference.Table}, not into a store. Use LobConnection.Dereference.");
        return (await core.Db.QueryAsync(
            $"SELECT o.id, o.version, o.body, n.name FROM {StoreTables.Objects} o JOIN {StoreTables.Names} n ON n.id = o.extent WHERE o.id = ? AND n.parent = ?",
            row => Read(row, 1, row.GetString(4)!),
            io,
            id,
            await IdAsync([], io).ConfigureAwait(false)).ConfigureAwait(false)).FirstOrDefault();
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
            for (long size = 0; page.Count < PageRows && size < PageCharacters; size += (rows.GetObject(rows.ColumnCount) as string)?.Length ?? 0)
            {
                if (!await rows.NextAsync(io).ConfigureAwait(false))
                {
                    after = null;
                    return page;
                }

                page.Add(read(rows));
            }

            after = [.. start.Select((_, i) => rows.GetObject(i + 1)!)];
            return page;
        }
    });

    public ValueTask<Lob> LocateAsync(long id, bool isText, bool mayBeDropped, IoMode io) => core.Db.WithRowsAsync(
        $"SELECT {(isText ? "chars" : "bytes")} FROM {StoreTables.Lobs} WHERE id = ?{(mayBeDropped ? "" : $" AND owner <> {DroppedLobs.NoOwner}")}",
        [id],
        LobFetchMode.Lazy,
        default,
        async rows => (await rows.NextAsync(io).ConfigureAwait(false) ? (Lob?)await rows.ReadValueAsync(1, isText ? typeof(Clob) : typeof(Blob), io).ConfigureAwait(false) : null)
            ?? throw StoreErrors.LobGone(),
        io);

    private async ValueTask<Func<StoredObject, bool>> NoneAddedAsync(IoMode io)
    {
        long? last = await core.Db.NumberAsync($"SELECT max(id) FROM {StoreTables.Objects}", io).ConfigureAwait(false);
        return found => found.Id <= last;
    }

    /// <summary>Gives -1 for a name that has no id, which no row has either.</summary>
    private async ValueTask<long> IdAsync(string[] path, IoMode io) => await core.Names.FindAsync(path, io).ConfigureAwait(false) ?? -1;

    private StoredObject Read(ResultSet row, int first, string schema) =>
        new() { Placement = new Placement(core, schema, Id: row.GetInt64(first), Version: row.GetInt64(first + 1)), Values = BodyText.Read(row.GetString(first + 2)!, core) };
}
