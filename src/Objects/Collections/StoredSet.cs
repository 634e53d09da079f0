using System.Collections;

namespace LobDriver.Objects;

/// <summary>A persistent set, in the index's order. Numbers of any type are equal by value.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1710", Justification = "The name says which kind.")]
public sealed class StoredSet : StoredCollection, IEnumerable<object>
{
    internal StoredSet(StoreCore core, long id)
        : base(core, id)
    {
    }

    /// <summary>Adds an element, or gives false if it is there.</summary>
    public bool Add(object value) => IoMode.Result(ChangeAsync((owner, io) => Entries.PutAsync(Core, owner, value, null, io), IoMode.Sync));

    /// <inheritdoc cref="Add(object)"/>
    public Task<bool> AddAsync(object value, CancellationToken cancellationToken = default) =>
        ChangeAsync((owner, io) => Entries.PutAsync(Core, owner, value, null, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Removes an element, or gives false if it is not there.</summary>
    public bool Remove(object value) => IoMode.Result(ChangeAsync((owner, io) => Entries.RemoveAsync(Core, owner, value, io), IoMode.Sync));

    /// <inheritdoc cref="Remove(object)"/>
    public Task<bool> RemoveAsync(object value, CancellationToken cancellationToken = default) =>
        ChangeAsync((owner, io) => Entries.RemoveAsync(Core, owner, value, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Whether an element is there.</summary>
    public bool Contains(object value) => IoMode.Result(ContainsAsync(value, IoMode.Sync));

    /// <inheritdoc cref="Contains(object)"/>
    public Task<bool> ContainsAsync(object value, CancellationToken cancellationToken = default) => ContainsAsync(value, IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public IEnumerator<object> GetEnumerator() => All().Read().GetEnumerator();

    /// <inheritdoc cref="GetEnumerator"/>
    public IAsyncEnumerable<object> AsAsyncEnumerable(CancellationToken cancellationToken = default) => All().ReadAsync(cancellationToken);

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private Pages<object> All() => Texts("sort", Array.Empty<byte>()).Select(text => BodyText.ReadElements(text, 1)[0]);

    private async ValueTask<bool> ContainsAsync(object value, IoMode io) => await Entries.FindAsync(Core, await OwnerAsync(io).ConfigureAwait(false), value, io).ConfigureAwait(false) is not null;
}
