namespace LobDriver.Providers;

/// <summary>Serves many storages of one connection in as few round trips as the database allows.</summary>
public abstract class StorageBatch
{
    /// <summary>Completes each read, in any order, or throws as <see cref="LobStorage.ReadAsync"/> would.</summary>
    /// <param name="reads">The reads. A storage may occur more than once.</param>
    /// <param name="locks">Whether each storage is first locked as by <see cref="LobStorage.LockAsync"/>. Offsets are then 0.</param>
    /// <param name="io">The I/O mode.</param>
    public virtual async ValueTask ReadAsync(IReadOnlyList<StorageRead> reads, bool locks, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(reads);
        foreach (StorageRead read in reads)
        {
            io.ThrowIfCancelled();
            long? length = locks ? await read.Storage.LockAsync(io).ConfigureAwait(false) : null;
            read.Complete(locks && read.Count == 0 ? 0 : await read.Storage.ReadAsync(read.Offset, read.GetBuffer(), io).ConfigureAwait(false), length);
        }
    }

    /// <summary>Applies changes without gaps to distinct, locked storages, inside a scope.</summary>
    public virtual async ValueTask SpliceAsync(IReadOnlyList<StorageWrite> writes, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(writes);
        foreach (StorageWrite write in writes)
            await write.Storage.SpliceAsync(write.Splice, write.Data, io).ConfigureAwait(false);
    }
}
