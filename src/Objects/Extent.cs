using System.Collections;
using System.Runtime.CompilerServices;

namespace LobDriver.Objects;

/// <summary>All objects of one schema, in the order of their ids. Iterating fetches a page at a time, so the store may be written meanwhile.</summary>
/// <typeparam name="T"><see cref="StoredObject"/>, or a class of yours. Nothing that is stored decides which class is loaded.</typeparam>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1710", Justification = "The name is the one that object databases use.")]
public sealed class Extent<T> : IEnumerable<T>
    where T : class
{
    private readonly StoreCore _core;
    private readonly IObjectCodec<T> _codec;

    internal Extent(StoreCore core, string schema, IObjectCodec<T> codec) => (_core, Schema, _codec) = (core, schema, codec);

    /// <summary>The schema's name.</summary>
    public string Schema { get; }

    /// <summary>Counts the objects.</summary>
    public long Count() => IoMode.Result(_core.Reader.CountAsync(Schema, IoMode.Sync));

    /// <inheritdoc cref="Count()"/>
    public Task<long> CountAsync(CancellationToken cancellationToken = default) => _core.Reader.CountAsync(Schema, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Stores a new object.</summary>
    /// <returns>Its Ref.</returns>
    public Ref Add(T value) => IoMode.Result(AddAsync(value, IoMode.Sync));

    /// <inheritdoc cref="Add(T)"/>
    public Task<Ref> AddAsync(T value, CancellationToken cancellationToken = default) => AddAsync(value, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Stores new objects in batches, all or nothing, in bounded memory. A LOB's source is read before the next object is asked for.</summary>
    /// <returns>How many there were.</returns>
    public long AddRange(IEnumerable<T> values) => IoMode.Result(AddRangeAsync(values.ToAsyncEnumerable(), IoMode.Sync));

    /// <inheritdoc cref="AddRange(IEnumerable{T})"/>
    public Task<long> AddRangeAsync(IEnumerable<T> values, CancellationToken cancellationToken = default) =>
        AddRangeAsync(values.ToAsyncEnumerable(), IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="AddRange"/>
    public Task<long> AddRangeAsync(IAsyncEnumerable<T> values, CancellationToken cancellationToken = default) => AddRangeAsync(values, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the object that a Ref points to, or null if it is dangling. One of another schema is <see cref="LobErrorCode.TypeMismatch"/>.</summary>
    public T? Get(Ref reference) => IoMode.Result(GetAsync(reference, IoMode.Sync));

    /// <inheritdoc cref="Get(Ref)"/>
    public Task<T?> GetAsync(Ref reference, CancellationToken cancellationToken = default) => GetAsync(reference, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the Ref of an object that has come from this store or been added to it; else null.</summary>
    public Ref? RefOf(T value) => FindInStore(value)?.Ref;

    /// <summary>Writes an object back. If someone has saved or deleted it since it was read, that is a <see cref="LobErrorCode.Conflict"/>.</summary>
    public void Save(T value) => IoMode.Result(SaveAsync(value, IoMode.Sync));

    /// <inheritdoc cref="Save(T)"/>
    public Task SaveAsync(T value, CancellationToken cancellationToken = default) => SaveAsync(value, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Deletes an object and its LOBs. Refs to it dangle. If someone has saved or deleted it since it was read, that is a <see cref="LobErrorCode.Conflict"/>.</summary>
    public void Delete(T value) => IoMode.Result(DeleteAsync(value, IoMode.Sync));

    /// <inheritdoc cref="Delete(T)"/>
    public Task DeleteAsync(T value, CancellationToken cancellationToken = default) => DeleteAsync(value, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Deletes all of its objects.</summary>
    /// <returns>How many there were.</returns>
    public long Clear() => IoMode.Result(_core.WriteAsync(io => _core.Writer.ClearAsync(Schema, io), IoMode.Sync));

    /// <inheritdoc cref="Clear()"/>
    public Task<long> ClearAsync(CancellationToken cancellationToken = default) =>
        _core.WriteAsync(io => _core.Writer.ClearAsync(Schema, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Finds the objects whose attribute has a value, by the index. Numbers of any type compare by value, and text exactly.</summary>
    public IEnumerable<T> Find(string attribute, object value) => Search(attribute, ValueRange.Exactly(value)).Read();

    /// <inheritdoc cref="Find(string, object)"/>
    public IAsyncEnumerable<T> FindAsync(string attribute, object value, CancellationToken cancellationToken = default) =>
        Search(attribute, ValueRange.Exactly(value)).ReadAsync(cancellationToken);

    /// <summary>Finds the objects whose attribute is of the bounds' kind and between them or at either, by the index and in its order. Null leaves one side open.</summary>
    public IEnumerable<T> FindRange(string attribute, object? low, object? high) => Search(attribute, ValueRange.Between(low, high)).Read();

    /// <inheritdoc cref="FindRange(string, object, object)"/>
    public IAsyncEnumerable<T> FindRangeAsync(string attribute, object? low, object? high, CancellationToken cancellationToken = default) =>
        Search(attribute, ValueRange.Between(low, high)).ReadAsync(cancellationToken);

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => All().Read().GetEnumerator();

    /// <inheritdoc cref="GetEnumerator"/>
    public IAsyncEnumerable<T> AsAsyncEnumerable(CancellationToken cancellationToken = default) => All().ReadAsync(cancellationToken);

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private Pages<T> All() => _core.Reader.All(Schema).Select(_codec.Decode);

    private Pages<T> Search(string attribute, ValueRange range) => _core.Reader.Search(Schema, StoreNames.Check(attribute, nameof(attribute)), range).Select(_codec.Decode);

    private async ValueTask<T?> GetAsync(Ref reference, IoMode io) => await _core.Reader.GetAsync(reference, Schema, io).ConfigureAwait(false) is { } stored ? _codec.Decode(stored) : null;

    private async ValueTask<Ref> AddAsync(T value, IoMode io)
    {
        await AddRangeAsync(new[] { value }.ToAsyncEnumerable(), io).ConfigureAwait(false);
        return RefOf(value)!;
    }

    private async ValueTask<long> AddRangeAsync(IAsyncEnumerable<T> values, IoMode io)
    {
        // A failure undoes the stored LOBs, so the objects get their sources back. Being weak, this keeps none of them in memory.
        ConditionalWeakTable<T, KeyValuePair<string, object>[]>? sources = null;
        try
        {
            return await _core.WriteAsync(WriteAsync, io).ConfigureAwait(false);
        }
        catch when (sources is not null)
        {
            foreach ((T value, KeyValuePair<string, object>[] lobs) in sources)
                SetValues(value, lobs);
            throw;
        }

        async ValueTask<long> WriteAsync(IoMode mode)
        {
            var batch = new AddBatch(_core, Schema);
            long count = 0;
            await foreach (T value in values.WithCancellation(mode.CancellationToken).ConfigureAwait(false))
            {
                StoredObject stored = _codec.Encode(value ?? throw new ArgumentNullException(nameof(values)));
                bool hasLobs = stored.HasLobs;
                if (hasLobs)
                {
                    sources ??= [];
                    sources.TryAdd(value, [.. stored.Values.Where(attribute => attribute.Value is StoredLob)]);
                }

                await batch.AddAsync(stored, mode).ConfigureAwait(false);
                if (hasLobs)
                    _codec.OnLobsStored(stored, value);
                count++;
            }

            await batch.FlushAsync(mode).ConfigureAwait(false);
            return count;
        }
    }

    private void SetValues(T value, IEnumerable<KeyValuePair<string, object>> attributes)
    {
        StoredObject stored = _codec.Find(value)!;
        foreach ((string attribute, object given) in attributes)
            stored.Values[attribute] = given;
        _codec.OnLobsStored(stored, value);
    }

    private async ValueTask SaveAsync(T value, IoMode io)
    {
        StoredObject stored = Own(value);
        (long version, OrderedDictionary<string, object> written, WriteOutcome write) = await _core.WriteAsync(mode => _core.Writer.SaveAsync(_codec.Encode(value), mode), io).ConfigureAwait(false);
        stored.OnWritten(_core, Schema, stored.Id, version, write);
        SetValues(value, written);
        _core.Dropped.FreeCopies(all: false);
    }

    private async ValueTask DeleteAsync(T value, IoMode io)
    {
        StoredObject stored = Own(value);
        await _core.WriteAsync(mode => _core.Writer.DeleteAsync(stored, mode), io).ConfigureAwait(false);
    }

    private StoredObject? FindInStore(T value)
    {
        ArgumentNullException.ThrowIfNull(value);
        StoredObject? stored = _codec.Find(value);
        return stored?.Store == _core ? stored : null;
    }

    private StoredObject Own(T value)
    {
        if (FindInStore(value) is not { Ref: not null } stored)
            throw new InvalidOperationException("The object has not come from this store. Get it from here, or add it.");
        if (stored.Schema != Schema)
            throw StoreErrors.OtherSchema(stored.Schema!, Schema);
        return stored;
    }
}
