namespace LobDriver.Objects;

/// <summary>
/// A list, set or map in a store. It holds what an attribute can, except LOBs and null. Each call goes to the database, and iterating fetches a page at a time.
/// Keep its <see cref="Ref"/> in an attribute or a root to find it again.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1711", Justification = "It is a collection, though not one in memory.")]
public abstract class StoredCollection
{
    private readonly long? _id;

    private protected StoredCollection(StoreCore core, long? id) => (Core, _id) = (core, id);

    /// <summary>A pointer to it.</summary>
    public Ref Ref => StoreTables.RefOf(_id ?? throw new InvalidOperationException("The roots have no Ref."));

    private protected StoreCore Core { get; }

    private protected virtual string Table => StoreTables.Entries;

    private protected virtual string CountSql => $"SELECT count(*) FROM {Table} WHERE owner = ?";

    /// <summary>Counts the elements.</summary>
    public long Count() => IoMode.Result(CountAsync(IoMode.Sync));

    /// <inheritdoc cref="Count()"/>
    public Task<long> CountAsync(CancellationToken cancellationToken = default) => CountAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Removes all elements.</summary>
    public void Clear() => IoMode.Result(RemoveAllAsync(deletes: false, IoMode.Sync));

    /// <inheritdoc cref="Clear()"/>
    public Task ClearAsync(CancellationToken cancellationToken = default) => RemoveAllAsync(deletes: false, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Deletes the collection. Objects that it refers to stay.</summary>
    public void Delete() => IoMode.Result(RemoveAllAsync(deletes: true, IoMode.Sync));

    /// <inheritdoc cref="Delete()"/>
    public Task DeleteAsync(CancellationToken cancellationToken = default) => RemoveAllAsync(deletes: true, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>The id that its rows have. The roots have that of their namespace.</summary>
    private protected async ValueTask<long> OwnerAsync(IoMode io) => _id ?? await Core.Names.FindAsync([], io).ConfigureAwait(false) ?? 0;

    private protected async ValueTask<long> CountAsync(IoMode io) => await Core.Db.NumberAsync(CountSql, io, await OwnerAsync(io).ConfigureAwait(false)).ConfigureAwait(false) ?? 0;

    /// <summary>Runs a change with the collection locked.</summary>
    private protected ValueTask<T> ChangeAsync<T>(Func<long, IoMode, ValueTask<T>> change, IoMode io) => Core.WriteAsync(
        async mode =>
        {
            long owner = await LockAsync(mode).ConfigureAwait(false);
            return await change(owner, mode).ConfigureAwait(false);
        },
        io);

    /// <summary>Gives each row's key and text, in the order of the keys.</summary>
    private protected Pages<string> Texts(string key, object first, Func<IoMode, ValueTask<Func<string, bool>>>? limit = null) => Core.Reader.Page(
        $"SELECT {key}, value FROM {Table} WHERE owner = ? AND {key} > ? ORDER BY {key}", async io => [await OwnerAsync(io).ConfigureAwait(false)], [first], row => row.GetString(2)!, limit);

    private async ValueTask<long> LockAsync(IoMode io)
    {
        if (_id is not { } id)
            return await Core.Names.InternAsync([], io).ConfigureAwait(false);
        long heads = await Core.Db.ChangeAsync($"UPDATE {StoreTables.Objects} SET version = version WHERE id = ?", io, id).ConfigureAwait(false);
        if (heads == 0)
            throw new LobDriverException(LobErrorCode.RowGone, "The collection has been deleted.");
        return id;
    }

    private async ValueTask RemoveAllAsync(bool deletes, IoMode io) => await ChangeAsync(
        async (owner, mode) =>
        {
            await Core.Db.ChangeAsync($"DELETE FROM {Table} WHERE owner = ?", mode, owner).ConfigureAwait(false);
            if (deletes)
                await Core.Db.ChangeAsync($"DELETE FROM {StoreTables.Objects} WHERE id = ?", mode, owner).ConfigureAwait(false);
            return true;
        },
        io).ConfigureAwait(false);
}
