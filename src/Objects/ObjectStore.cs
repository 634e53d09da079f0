using System.ComponentModel.DataAnnotations.Schema;
using System.Reflection;

namespace LobDriver.Objects;

/// <summary>
/// Typed and schemaless objects, collections and named roots, in tables of its own in SQLite or PostgreSQL.
/// Each write is all or nothing, and joins the store's or the connection's transaction if there is one.
/// </summary>
/// <remarks>It serves one caller at a time. Any number of stores and processes may open the same database.</remarks>
public sealed class ObjectStore : IDisposable, IAsyncDisposable
{
    private readonly StoreCore _core;
    private readonly Dictionary<Type, object> _codecs = [];

    private ObjectStore(StoreCore core) => (_core, Roots) = (core, new StoredMap(core, null));

    /// <summary>Whether writes are refused.</summary>
    public bool IsReadOnly => _core.Options.ReadOnly;

    /// <summary>The namespace that it works in.</summary>
    public string Namespace => _core.Options.Namespace;

    /// <summary>The namespace's named roots: values, mostly Refs, under names of your choice.</summary>
    public StoredMap Roots { get; }

    /// <summary>How many of its transactions have begun and not ended.</summary>
    public int TransactionLevel => _core.Transactions.Level;

    /// <summary>Opens a store in a SQLite file, and creates it if the file is missing or empty. Any other file is <see cref="LobErrorCode.NotAStore"/>.</summary>
    public static ObjectStore Open(string path, ObjectStoreOptions? options = null) =>
        IoMode.Result(CreateAsync(StoreOpener.OpenFileAsync(path, options ?? new(), IoMode.Sync)));

    /// <inheritdoc cref="Open(string, ObjectStoreOptions)"/>
    public static Task<ObjectStore> OpenAsync(string path, ObjectStoreOptions? options = null, CancellationToken cancellationToken = default) =>
        CreateAsync(StoreOpener.OpenFileAsync(path, options ?? new(), IoMode.Async(cancellationToken))).AsTask();

    /// <summary>Opens the store in a SQLite or PostgreSQL database, and adds its tables there if they are missing. The connection must be open, and stays the caller's.</summary>
    public static ObjectStore Open(LobConnection connection, ObjectStoreOptions? options = null) =>
        IoMode.Result(CreateAsync(StoreOpener.OpenAsync(connection, options ?? new(), ownsConnection: false, IoMode.Sync)));

    /// <inheritdoc cref="Open(LobConnection, ObjectStoreOptions)"/>
    public static Task<ObjectStore> OpenAsync(LobConnection connection, ObjectStoreOptions? options = null, CancellationToken cancellationToken = default) =>
        CreateAsync(StoreOpener.OpenAsync(connection, options ?? new(), ownsConnection: false, IoMode.Async(cancellationToken))).AsTask();

    /// <summary>Gives the objects of a schema as they are stored.</summary>
    public Extent<StoredObject> GetExtent(string schema) => new(_core, StoreNames.CheckSchema(schema), new PlainCodec());

    /// <summary>Gives the objects of a schema as a class, whose public properties are the attributes. By default <c>[Table]</c> or the class names the schema.</summary>
    public Extent<T> GetExtent<T>(string? schema = null)
        where T : class, new() =>
        new(_core, StoreNames.CheckSchema(schema ?? typeof(T).GetCustomAttribute<TableAttribute>()?.Name ?? typeof(T).Name), CodecOf<T>());

    /// <summary>Lists the schemas that have objects, by name.</summary>
    public IReadOnlyList<string> GetSchemas() => IoMode.Result(_core.Reader.SchemasAsync(IoMode.Sync));

    /// <inheritdoc cref="GetSchemas()"/>
    public Task<IReadOnlyList<string>> GetSchemasAsync(CancellationToken cancellationToken = default) => _core.Reader.SchemasAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the object of any schema that a Ref points to, or null if it is dangling.</summary>
    public StoredObject? Get(Ref reference) => IoMode.Result(_core.Reader.GetAsync(reference, null, IoMode.Sync));

    /// <inheritdoc cref="Get(Ref)"/>
    public Task<StoredObject?> GetAsync(Ref reference, CancellationToken cancellationToken = default) =>
        _core.Reader.GetAsync(reference, null, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the Ref of the object or collection that has an id.</summary>
    public static Ref RefOf(long id) => StoreTables.RefOf(id);

    /// <summary>Creates an empty list.</summary>
    public StoredList CreateList() => IoMode.Result(CollectionHeads.CreateAsync<StoredList>(_core, CollectionKinds.List, IoMode.Sync));

    /// <inheritdoc cref="CreateList()"/>
    public Task<StoredList> CreateListAsync(CancellationToken cancellationToken = default) =>
        CollectionHeads.CreateAsync<StoredList>(_core, CollectionKinds.List, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Creates an empty set.</summary>
    public StoredSet CreateSet() => IoMode.Result(CollectionHeads.CreateAsync<StoredSet>(_core, CollectionKinds.Set, IoMode.Sync));

    /// <inheritdoc cref="CreateSet()"/>
    public Task<StoredSet> CreateSetAsync(CancellationToken cancellationToken = default) =>
        CollectionHeads.CreateAsync<StoredSet>(_core, CollectionKinds.Set, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Creates an empty map.</summary>
    public StoredMap CreateMap() => IoMode.Result(CollectionHeads.CreateAsync<StoredMap>(_core, CollectionKinds.Map, IoMode.Sync));

    /// <inheritdoc cref="CreateMap()"/>
    public Task<StoredMap> CreateMapAsync(CancellationToken cancellationToken = default) =>
        CollectionHeads.CreateAsync<StoredMap>(_core, CollectionKinds.Map, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the list, set or map that a Ref points to, or null if it is dangling.</summary>
    /// <typeparam name="T">The kind that it must be, or <see cref="StoredCollection"/> for any.</typeparam>
    public T? GetCollection<T>(Ref reference)
        where T : StoredCollection =>
        IoMode.Result(CollectionHeads.GetAsync<T>(_core, reference, IoMode.Sync));

    /// <inheritdoc cref="GetCollection{T}(Ref)"/>
    public Task<T?> GetCollectionAsync<T>(Ref reference, CancellationToken cancellationToken = default)
        where T : StoredCollection =>
        CollectionHeads.GetAsync<T>(_core, reference, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a number that no store on this database has given or will give, as a number or as an object's id.</summary>
    public long NextId() => IoMode.Result(_core.NextIdAsync(IoMode.Sync));

    /// <inheritdoc cref="NextId()"/>
    public Task<long> NextIdAsync(CancellationToken cancellationToken = default) => _core.NextIdAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Begins a transaction, inside any that is open. A read-only store's sees one state throughout.</summary>
    public StoreTransaction BeginTransaction() => IoMode.Result(_core.Transactions.BeginAsync(IoMode.Sync));

    /// <inheritdoc cref="BeginTransaction()"/>
    public Task<StoreTransaction> BeginTransactionAsync(CancellationToken cancellationToken = default) =>
        _core.Transactions.BeginAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Deletes all of the namespace's objects, collections and roots.</summary>
    /// <returns>How many objects and collections there were.</returns>
    public long Clear() => IoMode.Result(_core.WriteAsync(io => _core.Writer.ClearAsync(null, io), IoMode.Sync));

    /// <inheritdoc cref="Clear()"/>
    public Task<long> ClearAsync(CancellationToken cancellationToken = default) =>
        _core.WriteAsync(io => _core.Writer.ClearAsync(null, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Copies all namespaces, as they are at one moment, to a new store in a file. Others may write meanwhile. The file appears only once it is whole.</summary>
    public void Backup(string path) => IoMode.Result(StoreBackup.ToFileAsync(_core, path, IoMode.Sync));

    /// <inheritdoc cref="Backup(string)"/>
    public Task BackupAsync(string path, CancellationToken cancellationToken = default) => StoreBackup.ToFileAsync(_core, path, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Copies all namespaces, as they are at one moment, into a database whose store is missing, or has never been written to or given an id. This also restores a backup.</summary>
    public void Backup(LobConnection target) => IoMode.Result(StoreBackup.ToDatabaseAsync(_core, target, IoMode.Sync));

    /// <inheritdoc cref="Backup(LobConnection)"/>
    public Task BackupAsync(LobConnection target, CancellationToken cancellationToken = default) =>
        StoreBackup.ToDatabaseAsync(_core, target, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Checks that objects, index, LOBs and collections agree, in all namespaces. Others may write meanwhile. A dangling Ref is no problem.</summary>
    public StoreReport Verify() => IoMode.Result(_core.SnapshotAsync(io => new StoreCheck(_core, io).RunAsync(), IoMode.Sync));

    /// <inheritdoc cref="Verify()"/>
    public Task<StoreReport> VerifyAsync(CancellationToken cancellationToken = default) =>
        _core.SnapshotAsync(io => new StoreCheck(_core, io).RunAsync(), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Rolls back its open transactions, and closes its file if it opened one.</summary>
    public void Dispose() => IoMode.Result(_core.CloseAsync(IoMode.Sync));

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => _core.CloseAsync(IoMode.Async(default));

    private static async ValueTask<ObjectStore> CreateAsync(ValueTask<StoreCore> opening) => new(await opening.ConfigureAwait(false));

    private IObjectCodec<T> CodecOf<T>()
        where T : class, new()
    {
        if (new PlainCodec() is IObjectCodec<T> plain)
            return plain;
        if (_codecs.TryGetValue(typeof(T), out object? known))
            return (TypedCodec<T>)known;

        var codec = new TypedCodec<T>();
        _codecs[typeof(T)] = codec;
        _core.LobReviewers.Add(codec);
        return codec;
    }
}
