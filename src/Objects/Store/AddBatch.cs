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
        if (added.Store == core && await HasRowAsync(added, io).ConfigureAwait(false))
            throw new InvalidOperationException("The object is in the store already. Use Save, or add a copy.");
        _extent ??= await core.Names.InternAsync([schema], io).ConfigureAwait(false);
        long extent = _extent.Value;
        long id = await core.Ids.NextAsync(io).ConfigureAwait(false);
        for (int i = 0; i < added.Values.Count; i++)
        {
            (string name, object value) = added.Values.GetAt(i);
            if (value is StoredLob lob)
            {
                added.Values.SetAt(i, await core.Writer.StoreLobAsync(id, lob, io).ConfigureAwait(false));
                continue;
            }

            if (!_attributes.TryGetValue(name, out var attribute))
            {
                attribute = (await core.Names.InternAsync(extent, name, io).ConfigureAwait(false), []);
                _attributes[name] = attribute;
            }

            attribute.Entries.Add(new IndexEntry(attribute.Id, SortKeys.Of(value), id));
        }

        string body = BodyText.Write(added.Values);
        _rows.Add(new ObjectRow(id, extent, Version: id, body));
        added.OnWritten(core, schema, id, version: id, core.Write!);
        _entries += added.Values.Count + 1;
        _characters += body.Length;
        if (_entries >= MaxEntries || _characters >= MaxCharacters)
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

    private async ValueTask<bool> HasRowAsync(StoredObject stored, IoMode io)
    {
        bool mayBeInBatch = _rows.Count > 0 && stored.Id >= _rows[0].Id;
        if (mayBeInBatch && _rows.Exists(row => row.Id == stored.Id))
            return true;
        return await core.Reader.GetAnyAsync(stored.Ref!, io).ConfigureAwait(false) is not null;
    }
}
