namespace LobDriver.Providers;

/// <summary>
/// How one role reads and writes chunks. Each call is that of <see cref="ChunkTables"/> with a trail: the roots and
/// branches through which the driver came to the chunks, by which a server can tell that they belong to a visible row.
/// </summary>
/// <param name="tables">The tables, whose calls serve unless they are overridden here.</param>
public abstract class ChunkRoute(ChunkTables tables)
{
    /// <summary>Whether new chunks may be shared with equal ones.</summary>
    public virtual bool MayDeduplicate => true;

    /// <inheritdoc cref="ChunkTables.ReadAsync"/>
    public virtual ValueTask ReadAsync(IReadOnlyList<ChunkKey> keys, IReadOnlyCollection<ChunkKey> trail, Action<int, ReadOnlySpan<byte>> sink, IoMode io) => tables.ReadAsync(keys, sink, io);

    /// <inheritdoc cref="ChunkTables.AddAsync"/>
    public virtual ValueTask AddAsync(IReadOnlyList<NewChunk> chunks, IoMode io) => tables.AddAsync(chunks, io);

    /// <inheritdoc cref="ChunkTables.TryHoldAsync"/>
    public virtual ValueTask<bool> TryHoldAsync(ChunkKey key, IoMode io) => tables.TryHoldAsync(key, io);

    /// <inheritdoc cref="ChunkTables.AdjustAsync"/>
    public virtual ValueTask AdjustAsync(string changes, IoMode io) => tables.AdjustAsync(changes, io);
}
