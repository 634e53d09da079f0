namespace LobDriver.Objects;

/// <summary>Loads rows of your own tables as objects, one for each row and class, and writes back those that are marked.</summary>
/// <remarks>It shares the connection's transaction, and its rule of one caller at a time. A rollback marks the objects that were flushed again.</remarks>
public sealed class ObjectSession
{
    private readonly Dictionary<Type, ClassMap> _maps = [];

    /// <summary>Starts a session on an open connection, which stays the caller's.</summary>
    /// <param name="connection">The connection.</param>
    /// <param name="cacheSize">How many objects to keep, besides those that are pinned, marked or held by your code.</param>
    public ObjectSession(LobConnection connection, int cacheSize = 10_000)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentOutOfRangeException.ThrowIfNegative(cacheSize);
        (Connection, Cache) = (connection, new ObjectCache(cacheSize));
        Journal = new FlushJournal(this);
    }

    /// <summary>The connection.</summary>
    public LobConnection Connection { get; }

    /// <summary>How many objects the session keeps in memory.</summary>
    public int CachedCount => Cache.Count;

    internal ObjectCache Cache { get; }

    internal FlushJournal Journal { get; }

    internal LobLedger Lobs { get; } = new();

    /// <summary>Gives the object with a primary key, whose values are in key order; null if there is none.</summary>
    public T? Find<T>(params object[] key)
        where T : PersistentObject, new() =>
        IoMode.Result(FindByKeyAsync<T>(key, IoMode.Sync));

    /// <inheritdoc cref="Find{T}(object[])"/>
    public Task<T?> FindAsync<T>(object[] key, CancellationToken cancellationToken = default)
        where T : PersistentObject, new() =>
        FindByKeyAsync<T>(key, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a typed pointer to a row of the class's table.</summary>
    public Ref<T> GetRef<T>(Ref target)
        where T : PersistentObject, new() => new(this, target ?? throw new ArgumentNullException(nameof(target)));

    /// <summary>Gives the objects whose rows meet a SQL condition, which may end in ORDER BY and has <c>?</c> for each value. One that is in memory already stays as it is.</summary>
    public IReadOnlyList<T> Query<T>(string condition = "1 = 1", params object?[] values)
        where T : PersistentObject, new() =>
        IoMode.Result(QueryAsync<T>(condition, values, IoMode.Sync));

    /// <inheritdoc cref="Query{T}(string, object[])"/>
    public Task<IReadOnlyList<T>> QueryAsync<T>(string condition = "1 = 1", object?[]? values = null, CancellationToken cancellationToken = default)
        where T : PersistentObject, new() =>
        QueryAsync<T>(condition, values ?? [], IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Has the next flush insert a transient object.</summary>
    public void Add(PersistentObject added)
    {
        ArgumentNullException.ThrowIfNull(added);
        if (added.Session == this && added.HasLostRow)
            return;
        if (added.Session is not null)
            throw new InvalidOperationException($"This {added.GetType().Name} belongs to a session already.");
        added.Home = this;
        added.Mark(ObjectState.New);
    }

    /// <summary>Writes all marked objects, all or nothing. If a row has changed since it was read, that is a <see cref="LobErrorCode.Conflict"/>, and all stay marked.</summary>
    public void Flush() => IoMode.Result(FlushAsync(Cache.Marked, IoMode.Sync));

    /// <inheritdoc cref="Flush()"/>
    public Task FlushAsync(CancellationToken cancellationToken = default) => FlushAsync(Cache.Marked, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Loads the objects that some refer to, and so on to a depth, with one query for each class and level. Given classes, it follows only Refs to those.</summary>
    /// <returns>The objects that it reached. Holding the list keeps them in memory.</returns>
    public IReadOnlyList<PersistentObject> Prefetch(IEnumerable<PersistentObject> roots, int depth = int.MaxValue, params Type[] only) =>
        IoMode.Result(new Prefetcher(this, only).RunAsync(roots, depth, IoMode.Sync));

    /// <inheritdoc cref="Prefetch(IEnumerable{PersistentObject}, int, Type[])"/>
    public Task<IReadOnlyList<PersistentObject>> PrefetchAsync(IEnumerable<PersistentObject> roots, int depth = int.MaxValue, Type[]? only = null, CancellationToken cancellationToken = default) =>
        new Prefetcher(this, only ?? []).RunAsync(roots, depth, IoMode.Async(cancellationToken)).AsTask();

    internal async ValueTask<ClassMap> MapAsync(Type type, IoMode io)
    {
        if (_maps.TryGetValue(type, out ClassMap? known))
            return known;
        ClassMap map = await ClassMapper.MapAsync(Connection, type, io).ConfigureAwait(false);
        _maps[type] = map;
        return map;
    }

    internal PersistentObject? FindLoaded(Type type, Ref target)
    {
        Journal.Settle();
        return Cache.Find(type, target);
    }

    internal async ValueTask<PersistentObject?> FindAsync(Type type, Ref target, IoMode io)
    {
        await Journal.SettleAsync(io).ConfigureAwait(false);
        if (Cache.Find(type, target) is { } known)
            return known;
        ClassMap map = await MapAsync(type, io).ConfigureAwait(false);
        if (target.Table != map.Table.Name || (target.Schema ?? map.Table.Schema) != map.Table.Schema)
            throw new LobDriverException(LobErrorCode.TypeMismatch, $"The Ref points into {target.Table}, and {type.Name} stands for {map.Table.Name}.");
        (string condition, object?[] values) = RefSql.Of(target);
        return (await LoadAsync(map, condition, values, io).ConfigureAwait(false)).FirstOrDefault();
    }

    /// <summary>Gives the object of each row that meets a condition.</summary>
    internal ValueTask<List<PersistentObject>> LoadAsync(ClassMap map, string condition, IReadOnlyList<object?> values, IoMode io) => map.SelectAsync(
        Connection,
        condition,
        values,
        default,
        async rows =>
        {
            List<PersistentObject> found = [];
            while (await rows.NextAsync(io).ConfigureAwait(false))
            {
                Ref key = await map.ReadKeyAsync(rows, io).ConfigureAwait(false);
                found.Add(Cache.Find(map.Type, key) ?? Adopt(map.Create(), await map.ReadAsync(this, rows, io).ConfigureAwait(false)));
            }

            return found;
        },
        io);

    /// <summary>Makes an object the clean one of a row.</summary>
    internal PersistentObject Adopt(PersistentObject target, RowImage row)
    {
        Cache.Unlist(target);
        row.CopyTo(target);
        if (target.Row is null)
            target.FirstRow?.Place = (this, row.Key);
        (target.Home, target.Row) = (this, row);
        Lobs.OnAdopted(target, row);
        target.Mark(ObjectState.Clean);
        return target;
    }

    internal ValueTask FlushAsync(IEnumerable<PersistentObject> marked, IoMode io) => Journal.FlushAsync(
        async () =>
        {
            using var flusher = new Flusher(this, io);
            await flusher.RunAsync([.. marked]).ConfigureAwait(false);
        },
        io);

    /// <summary>Reads a row again, or gives null if it is gone.</summary>
    internal ValueTask<RowImage?> ReadRowAsync(RowImage row, string locking, IoMode io) => row.Map.SelectRowAsync(
        Connection,
        row.Key,
        locking,
        default,
        async rows => await rows.NextAsync(io).ConfigureAwait(false) ? await row.Map.ReadAsync(this, rows, io).ConfigureAwait(false) : null,
        io);

    internal async ValueTask RefreshAsync(PersistentObject target, IoMode io)
    {
        await Journal.SettleAsync(io).ConfigureAwait(false);
        try
        {
            Adopt(target, await ReadAgainAsync(target, "", io).ConfigureAwait(false));
        }
        catch (LobDriverException gone) when (gone.Code == LobErrorCode.RowGone)
        {
            // It would else be found in the cache, and its mark would fail every flush.
            if (target.Home is not null)
                target.Mark(ObjectState.Transient);
            throw;
        }
    }

    internal async ValueTask LockAsync(PersistentObject target, bool wait, IoMode io)
    {
        await Journal.SettleAsync(io).ConfigureAwait(false);
        if (!await Connection.IsInTransactionAsync(io).ConfigureAwait(false))
            throw new InvalidOperationException("A lock lasts until the transaction ends, so begin one first.");
        RowImage now = await Connection.InScopeAsync(
            async () =>
            {
                bool isLocked = await Connection.LockDatabaseAsync(RowOf(target).Map.Table, wait, io).ConfigureAwait(false);
                string rowLock = wait ? " FOR UPDATE" : " FOR UPDATE NOWAIT";
                return await ReadAgainAsync(target, isLocked ? "" : rowLock, io).ConfigureAwait(false);
            },
            io).ConfigureAwait(false);
        if (target.PersistentState == ObjectState.Clean)
            Adopt(target, now);
        else
            target.Row!.ThrowIfStale(now, target);
    }

    private static object? ParameterOf(object? value) => value switch
    {
        IObjectRef typed => typed.Target,
        PersistentObject target => target.GetRef(),
        _ => value,
    };

    private static RowImage RowOf(PersistentObject target) => target.Row ?? throw Gone(target);

    private static LobDriverException Gone(PersistentObject target) => StorageErrors.RowGone($"this {target.GetType().Name}");

    private async ValueTask<T?> FindByKeyAsync<T>(object[] key, IoMode io)
        where T : PersistentObject
    {
        ArgumentNullException.ThrowIfNull(key);
        ClassMap map = await MapAsync(typeof(T), io).ConfigureAwait(false);
        return (T?)await FindAsync(typeof(T), map.KeyOf(key), io).ConfigureAwait(false);
    }

    private async ValueTask<IReadOnlyList<T>> QueryAsync<T>(string condition, object?[] values, IoMode io)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(condition);
        await Journal.SettleAsync(io).ConfigureAwait(false);
        object?[] bound = Array.ConvertAll(values ?? [null], ParameterOf);
        ClassMap map = await MapAsync(typeof(T), io).ConfigureAwait(false);
        List<PersistentObject> found = await LoadAsync(map, condition, bound, io).ConfigureAwait(false);
        return [.. found.Cast<T>()];
    }

    private async ValueTask<RowImage> ReadAgainAsync(PersistentObject target, string locking, IoMode io) =>
        await ReadRowAsync(RowOf(target), locking, io).ConfigureAwait(false) ?? throw Gone(target);
}
