namespace LobDriver.Objects;

/// <summary>Gathers new objects of one schema, inside a write.</summary>
internal sealed class AddBatch(StoreCore core, string schema)
{
    private const int MaxEntries = 32 << 10;
    private const int MaxCharacters = 2 << 20;

    private readonly List<ObjectRow> _rows = [];
    private readonly Dictionary<string, (long Id, List<IndexEntry> Entries)> _attributes = [];
    private long? _extent;
    private long _entries;
    private long _characters;

    /// <summary>Gives an object its id, and stores its LOBs at once.</summary>
    public async ValueTask AddAsync(StoredObject added, IoMode io)
    {
        // A deleted object has an id that no row has.
        if (added.Store == core && ((_rows is [var first, ..] && added.Id >= first.Id && _rows.Exists(row => row.Id == added.Id)) || await core.Reader.GetAnyAsync(added.Ref!, io).ConfigureAwait(false) is not null))
            throw new InvalidOperationException("The object is in the store already. Use Save, or add a copy.");
        long extent = _extent ??= await core.Names.InternAsync([schema], io).ConfigureAwait(false), id = await core.Ids.NextAsync(io).ConfigureAwait(false);
        for (int i = 0; i < added.Values.Count; i++)
        {
            (string name, object value) = added.Values.GetAt(i);
            if (value is StoredLob lob)
            {
                added.Values.SetAt(i, await core.Writer.StoreLobAsync(id, lob, io).ConfigureAwait(false));
                continue;
            }

            if (!_attributes.TryGetValue(name, out var attribute))
                _attributes[name] = attribute = (await core.Names.InternAsync(extent, name, io).ConfigureAwait(false), []);
            attribute.Entries.Add(new IndexEntry(attribute.Id, SortKeys.Of(value), id));
        }

        _rows.Add(new ObjectRow(id, extent, id, BodyText.Write(added.Values)));
        added.OnWritten(core, schema, id, version: id, core.Write!);
        if ((_entries += added.Values.Count + 1) >= MaxEntries | (_characters += _rows[^1].Body.Length) >= MaxCharacters)
            await FlushAsync(io).ConfigureAwait(false);
    }

    public async ValueTask FlushAsync(IoMode io)
    {
        await ObjectRow.InsertAsync(core.Db, _rows, io).ConfigureAwait(false);
        await IndexEntry.InsertAsync(core.Db, _attributes.Values.SelectMany(attribute => IndexEntry.Clustered(attribute.Entries)), io).ConfigureAwait(false);
        _rows.Clear();
        _attributes.Clear();
        (_entries, _characters) = (0, 0);
    }
}
