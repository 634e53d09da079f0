namespace LobDriver.Objects;

/// <summary>Creates and finds collections. Each has an empty object as its head, which gives it its id and its kind.</summary>
internal static class CollectionHeads
{
    public static ValueTask<T> CreateAsync<T>(StoreCore core, string kind, IoMode io)
        where T : StoredCollection => core.WriteAsync(
        async mode =>
        {
            var batch = new AddBatch(core, kind);
            var head = new StoredObject();
            await batch.AddAsync(head, mode).ConfigureAwait(false);
            await batch.FlushAsync(mode).ConfigureAwait(false);
            return (T)CollectionOf(core, head)!;
        },
        io);

    public static async ValueTask<T?> GetAsync<T>(StoreCore core, Ref reference, IoMode io)
        where T : StoredCollection
    {
        if (await core.Reader.GetAnyAsync(reference, io).ConfigureAwait(false) is not { } head)
            return null;
        return CollectionOf(core, head) as T ?? throw StoreErrors.OtherSchema(head.Schema!, typeof(T).Name);
    }

    private static StoredCollection? CollectionOf(StoreCore core, StoredObject head) => head.Schema switch
    {
        CollectionKinds.List => new StoredList(core, head.Id),
        CollectionKinds.Set => new StoredSet(core, head.Id),
        CollectionKinds.Map => new StoredMap(core, head.Id),
        _ => null,
    };
}
