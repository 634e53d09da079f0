namespace LobDriver.Ogre;

/// <summary>Adds a reader's objects to a store. A list's elements are objects of their own schema, and the list holds their Refs.</summary>
internal sealed class Populator(ObjectStore store, RunOptions options, IProgress<long>? progress, IoMode io)
{
    private const int ElementsAtOnce = 2000;
    private const int ReportEvery = 256;

    private long _count;

    public async ValueTask<long> RunAsync(ObjectReader reader)
    {
        ArgumentNullException.ThrowIfNull(store);
        bool commitsInParts = options.ObjectsPerCommit > 0;
        StoreTransaction? whole = commitsInParts ? null : await BeginTransactionAsync().ConfigureAwait(false);
        try
        {
            // Each AddRange is all or nothing, and outside a transaction commits.
            long partSize = commitsInParts ? options.ObjectsPerCommit : long.MaxValue;
            var feed = new Feed(reader) { HasMore = await reader.NextAsync(io).ConfigureAwait(false) };
            while (feed.HasMore)
                await AddAsync(feed, partSize, _ => Count()).ConfigureAwait(false);
            io.ThrowIfCancelled();
            if (whole is not null && io.IsAsync)
                await whole.CommitAsync(CancellationToken.None).ConfigureAwait(false);
            else
                whole?.Commit();
            progress?.Report(_count);
            return _count;
        }
        finally
        {
            try
            {
                await io.DisposeAsync(reader).ConfigureAwait(false);
            }
            finally
            {
                await io.DisposeAsync(whole).ConfigureAwait(false);
            }
        }
    }

    private async ValueTask<StoreTransaction> BeginTransactionAsync() =>
        io.IsAsync ? await store.BeginTransactionAsync(io.CancellationToken).ConfigureAwait(false) : store.BeginTransaction();

    private void Count()
    {
        _count++;
        if (_count < ReportEvery || _count % ReportEvery == 0)
            progress?.Report(_count);
    }

    /// <summary>Adds up to a number of objects, for as long as they are of one schema.</summary>
    private async ValueTask AddAsync(Feed feed, long most, Action<StoredObject> added)
    {
        ObjectSchema schema = feed.Reader.Schema;
        Extent<StoredObject> extent = store.GetExtent(schema.Name);
        _ = io.IsAsync ? await extent.AddRangeAsync(Objects(), io.CancellationToken).ConfigureAwait(false) : extent.AddRange(Objects().ToBlockingEnumerable());

        async IAsyncEnumerable<StoredObject> Objects()
        {
            for (long taken = 0; taken < most && feed.HasMore && feed.Reader.Schema == schema; taken++)
            {
                var next = new StoredObject();
                foreach ((string name, object value) in feed.Reader.Values)
                    next[name] = value;
                foreach (ObjectReader list in feed.Reader.Lists)
                    next[list.Schema.ListName!] = await AddListAsync(list).ConfigureAwait(false);
                yield return next;
                added(next);
                feed.HasMore = await feed.Reader.NextAsync(io).ConfigureAwait(false);
            }
        }
    }

    private async ValueTask<StoredList> AddListAsync(ObjectReader elements)
    {
        StoredList list = io.IsAsync ? await store.CreateListAsync(io.CancellationToken).ConfigureAwait(false) : store.CreateList();
        var feed = new Feed(elements) { HasMore = await elements.NextAsync(io).ConfigureAwait(false) };
        while (feed.HasMore)
        {
            List<object> references = [];
            await AddAsync(feed, ElementsAtOnce, element => references.Add(element.Ref!)).ConfigureAwait(false);
            if (io.IsAsync)
                await list.AddRangeAsync(references, io.CancellationToken).ConfigureAwait(false);
            else
                list.AddRange(references);
        }

        return list;
    }

    /// <summary>A reader, and whether it is on an object that has yet to be added.</summary>
    private sealed record Feed(ObjectReader Reader)
    {
        public bool HasMore { get; set; }
    }
}
