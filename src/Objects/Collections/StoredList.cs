using System.Collections;

namespace LobDriver.Objects;

/// <summary>A persistent list, with indexes from 0. Inserting and removing cost as much as the elements that follow.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1710", Justification = "The name says which kind.")]
public sealed class StoredList : StoredCollection, IEnumerable<object>
{
    private const int BatchSize = 2000;
    private const long BeforeFirst = -1;

    internal StoredList(StoreCore core, long id)
        : base(core, id)
    {
    }

    private protected override string Table => StoreTables.Items;

    private protected override string CountSql => $"SELECT max(place) + 1 FROM {Table} WHERE owner = ?";

    /// <summary>Gives an element.</summary>
    public object Get(long index) => IoMode.Result(GetAsync(index, IoMode.Sync));

    /// <inheritdoc cref="Get(long)"/>
    public Task<object> GetAsync(long index, CancellationToken cancellationToken = default) => GetAsync(index, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Replaces an element.</summary>
    public void Set(long index, object value) => IoMode.Result(SpliceAsync(index, removed: 1, [value], IoMode.Sync));

    /// <inheritdoc cref="Set(long, object)"/>
    public Task SetAsync(long index, object value, CancellationToken cancellationToken = default) =>
        SpliceAsync(index, removed: 1, [value], IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Appends an element.</summary>
    public void Add(object value) => IoMode.Result(SpliceAsync(null, removed: 0, [value], IoMode.Sync));

    /// <inheritdoc cref="Add(object)"/>
    public Task AddAsync(object value, CancellationToken cancellationToken = default) => SpliceAsync(null, removed: 0, [value], IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Appends elements, all or nothing.</summary>
    public void AddRange(IEnumerable<object> values) => IoMode.Result(AppendAsync(values, IoMode.Sync));

    /// <inheritdoc cref="AddRange(IEnumerable{object})"/>
    public Task AddRangeAsync(IEnumerable<object> values, CancellationToken cancellationToken = default) => AppendAsync(values, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Inserts an element before an index, or at the end.</summary>
    public void Insert(long index, object value) => IoMode.Result(SpliceAsync(index, removed: 0, [value], IoMode.Sync));

    /// <inheritdoc cref="Insert(long, object)"/>
    public Task InsertAsync(long index, object value, CancellationToken cancellationToken = default) =>
        SpliceAsync(index, removed: 0, [value], IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Removes an element.</summary>
    public void RemoveAt(long index) => IoMode.Result(SpliceAsync(index, removed: 1, [], IoMode.Sync));

    /// <inheritdoc cref="RemoveAt(long)"/>
    public Task RemoveAtAsync(long index, CancellationToken cancellationToken = default) => SpliceAsync(index, removed: 1, [], IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc/>
    public IEnumerator<object> GetEnumerator() => All().Read().GetEnumerator();

    /// <inheritdoc cref="GetEnumerator"/>
    public IAsyncEnumerable<object> AsAsyncEnumerable(CancellationToken cancellationToken = default) => All().ReadAsync(cancellationToken);

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static ArgumentOutOfRangeException Outside(long index) => new(nameof(index), index, "The list has no such index.");

    private Pages<object> All() => Texts("place", BeforeFirst, NoneAppendedAsync).Select(text => BodyText.ReadElements(text, 1)[0]);

    private async ValueTask<Func<string, bool>> NoneAppendedAsync(IoMode io)
    {
        long left = await CountAsync(io).ConfigureAwait(false);
        return _ =>
        {
            left--;
            return left >= 0;
        };
    }

    private async ValueTask<object> GetAsync(long index, IoMode io)
    {
        long owner = await OwnerAsync(io).ConfigureAwait(false);
        List<string> texts = await Core.Db.QueryAsync($"SELECT value FROM {Table} WHERE owner = ? AND place = ?", row => row.GetString(1)!, io, owner, index).ConfigureAwait(false);
        return texts is [string text, ..] ? BodyText.ReadElements(text, 1)[0] : throw Outside(index);
    }

    private async ValueTask AppendAsync(IEnumerable<object> values, IoMode io) => await ChangeAsync(
        async (owner, mode) =>
        {
            long count = await CountAsync(mode).ConfigureAwait(false);
            foreach (object[] part in values.Chunk(BatchSize))
                count = await WriteAsync(owner, count, part, mode).ConfigureAwait(false);
            return count;
        },
        io).ConfigureAwait(false);

    private async ValueTask SpliceAsync(long? index, int removed, object[] inserted, IoMode io) => await ChangeAsync(
        async (owner, mode) =>
        {
            long count = await CountAsync(mode).ConfigureAwait(false);
            long place = index ?? count;
            if (place < 0 || place > count - removed)
                throw Outside(place);
            if (removed > 0)
                await Core.Db.ChangeAsync($"DELETE FROM {Table} WHERE owner = ? AND place = ?", mode, owner, place).ConfigureAwait(false);
            if (removed != inserted.Length && place < count)
                await Core.Db.ChangeAsync($"UPDATE {Table} SET place = place + ? WHERE owner = ? AND place >= ?", mode, inserted.Length - removed, owner, place).ConfigureAwait(false);
            return await WriteAsync(owner, place, inserted, mode).ConfigureAwait(false);
        },
        io).ConfigureAwait(false);

    private async ValueTask<long> WriteAsync(long owner, long place, object[] values, IoMode io)
    {
        await Core.Db.ChangeEachAsync(
            $"INSERT INTO {Table} (owner, place, value) VALUES (?, ?, ?)",
            values,
            (insert, value) =>
            {
                insert.SetInt64(1, owner);
                insert.SetInt64(2, place);
                insert.SetString(3, BodyText.WriteElements(StoredValues.Element(value)));
                place++;
            },
            io).ConfigureAwait(false);
        return place;
    }
}
