using System.Collections;

namespace LobDriver.Objects;

/// <summary>A persistent map, in the index's order of its keys. Numbers of any type are equal by value.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1710", Justification = "The name says which kind.")]
public sealed class StoredMap : StoredCollection, IEnumerable<KeyValuePair<object, object>>
{
    internal StoredMap(StoreCore core, long? id)
        : base(core, id)
    {
    }

    /// <summary>Gives a key's value, or null.</summary>
    public object? Get(object key) => IoMode.Result(GetAsync(key, IoMode.Sync));

    /// <inheritdoc cref="Get(object)"/>
    public Task<object?> GetAsync(object key, CancellationToken cancellationToken = default) => GetAsync(key, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds a key, or replaces its value.</summary>
    public void Set(object key, object value) => IoMode.Result(SetAsync(key, value, IoMode.Sync));

    /// <inheritdoc cref="Set(object, object)"/>
    public Task SetAsync(object key, object value, CancellationToken cancellationToken = default) => SetAsync(key, value, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Removes a key, or gives false if it is not there.</summary>
    public bool Remove(object key) => IoMode.Result(ChangeAsync((owner, io) => Entries.RemoveAsync(Core, owner, key, io), IoMode.Sync));

    /// <inheritdoc cref="Remove(object)"/>
    public Task<bool> RemoveAsync(object key, CancellationToken cancellationToken = default) =>
        ChangeAsync((owner, io) => Entries.RemoveAsync(Core, owner, key, io), IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<object, object>> GetEnumerator() => All().Read().GetEnumerator();

    /// <inheritdoc cref="GetEnumerator"/>
    public IAsyncEnumerable<KeyValuePair<object, object>> AsAsyncEnumerable(CancellationToken cancellationToken = default) => All().ReadAsync(cancellationToken);

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private Pages<KeyValuePair<object, object>> All() => Texts("sort", Array.Empty<byte>()).Select(text => BodyText.ReadElements(text, 2)).Select(pair => KeyValuePair.Create(pair[0], pair[1]));

    private async ValueTask<object?> GetAsync(object key, IoMode io)
    {
        long owner = await OwnerAsync(io).ConfigureAwait(false);
        string? pair = await Entries.FindAsync(Core, owner, key, io).ConfigureAwait(false);
        return pair is null ? null : BodyText.ReadElements(pair, 2)[1];
    }

    private async ValueTask SetAsync(object key, object value, IoMode io) => await ChangeAsync((owner, mode) => Entries.PutAsync(Core, owner, key, StoredValues.Element(value), mode), io).ConfigureAwait(false);
}
