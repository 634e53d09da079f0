using System.Runtime.CompilerServices;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>
/// Writes to many LOBs, all or nothing. Temporary and file LOBs go first, under a journal that can undo them;
/// the database's follow in one scope, locked by one batch and changed by another.
/// </summary>
internal sealed class ArrayWriter<T>(RangeWrite<T>[] writes)
    where T : unmanaged
{
    // What one batch holds in memory, and the most that one of its writes may add to that.
    private const int BatchBytes = 32 << 20;
    private const int MaxBatchedWrite = 4 << 20;

    private readonly PooledBuffer<byte> _scratch = new();

    public async ValueTask RunAsync(IoMode io)
    {
        foreach (RangeWrite<T> write in writes)
            write.Lob.ThrowIfNotWritable();
        RangeWrite<T>[] stored = Array.FindAll(writes, write => write.Lob.Identity.IsTransactional);
        if (Array.Exists(stored, write => write.Lob.Host != stored[0].Lob.Host))
            throw new ArgumentException("An array write is all or nothing, so its stored LOBs must belong to one connection.");
        if (writes.Length == 0)
            return;

        using var journal = new UndoJournal(writes[0].Lob.Host.Spills);
        try
        {
            foreach (RangeWrite<T> write in writes.Where(write => !write.Lob.Identity.IsTransactional))
                await write.Lob.WritingAsync(() => WriteJournaledAsync(write, journal, io), io).ConfigureAwait(false);
            if (stored.Length > 0)
                await stored[0].Lob.WritingAsync(() => WriteStoredAsync(stored[0].Lob.Host, stored, io), io).ConfigureAwait(false);
        }
        catch
        {
            await journal.UndoAsync(io).ConfigureAwait(false);
            throw;
        }
        finally
        {
            _scratch.Dispose();
        }
    }

    private static Edit<T> EditOf(RangeWrite<T> write) => Edit<T>.Overwrite(write.Offset, write.Data);

    private static long Reach(RangeWrite<T> write) => write.Lob.Content.BytesNeeded(write.Offset, write.Data.Length!.Value, overwrites: true).Count;

    private static async ValueTask<EditResult> WriteJournaledAsync(RangeWrite<T> write, UndoJournal journal, IoMode io)
    {
        // A stream's earlier writes are not this call's to undo.
        await write.Lob.Host.Writes.ApplyOthersAsync(write.Lob.Identity, null, io).ConfigureAwait(false);
        write.Lob.Stack.Window.Journal = journal;
        try
        {
            return await write.Lob.ApplyAsync(EditOf(write), null, io).ConfigureAwait(false);
        }
        finally
        {
            write.Lob.Stack.Window.Journal = null;
        }
    }

    private async ValueTask<bool> WriteStoredAsync(LobHost host, RangeWrite<T>[] stored, IoMode io)
    {
        Dictionary<LobStorage, int> uses = stored.CountBy(write => write.Lob.Identity).ToDictionary();
        ILookup<StorageBatch?, RangeWrite<T>> batches = stored.ToLookup(write =>
            uses[write.Lob.Identity] == 1 && Reach(write) + (write.Data.Length * Unsafe.SizeOf<T>()) <= MaxBatchedWrite ? write.Lob.Identity.Batch : null);
        await host.Writes.ApplyAllAsync(io).ConfigureAwait(false);
        await host.Writes.ChangeTogetherAsync(
            async () =>
            {
                Array.ForEach(stored, write => host.NoteWrite(write.Lob.Identity));
                List<RangeWrite<T>> singles = [.. batches[null]];
                foreach (IGrouping<StorageBatch?, RangeWrite<T>> group in batches.Where(group => group.Key is not null))
                {
                    foreach (List<RangeWrite<T>> part in Parts(group))
                        await WriteBatchAsync(group.Key!, part, singles, io).ConfigureAwait(false);
                }

                foreach (RangeWrite<T> write in singles)
                    await write.Lob.ApplyAsync(EditOf(write), null, io).ConfigureAwait(false);
            },
            Array.ConvertAll(stored, write => write.Lob.OpenHold).FirstOrDefault(hold => hold is not null),
            io).ConfigureAwait(false);
        return true;
    }

    private static IEnumerable<List<RangeWrite<T>>> Parts(IEnumerable<RangeWrite<T>> writes)
    {
        List<RangeWrite<T>> part = [];
        long size = 0;
        foreach (RangeWrite<T> write in writes)
        {
            part.Add(write);
            if ((size += Math.Max(Reach(write), write.Data.Length!.Value)) < BatchBytes)
                continue;
            yield return part;
            (part, size) = ([], 0);
        }

        if (part.Count > 0)
            yield return part;
    }

    private async ValueTask WriteBatchAsync(StorageBatch batch, List<RangeWrite<T>> part, List<RangeWrite<T>> singles, IoMode io)
    {
        List<StorageWrite> changes = [];
        await batch.ReadAsync(part.ConvertAll(write => new LockingRead(write, _scratch, changes, singles)), locks: true, io).ConfigureAwait(false);
        if (changes.Count == 0)
            return;
        using LobOperation? operation = part[0].Lob.Host.Telemetry.Start("array write", null, writes: true);
        try
        {
            await batch.SpliceAsync(changes, io).ConfigureAwait(false);
            operation?.Add(changes.Sum(change => change.Splice.Inserted));
        }
        catch (Exception exception) when (operation?.Fail(exception) == true)
        {
            throw;
        }
    }

    private sealed class LockingRead(RangeWrite<T> write, PooledBuffer<byte> scratch, List<StorageWrite> changes, List<RangeWrite<T>> singles)
        : StorageRead(write.Lob.Identity, 0, (int)Reach(write))
    {
        public override Memory<byte> GetBuffer() => scratch.Take(Count);

        public override void Complete(int count, long? lockedLength)
        {
            // A wide gap is not built in memory.
            if (typeof(T) == typeof(byte) && write.Offset - lockedLength > 4096)
            {
                singles.Add(write);
                return;
            }

            var known = new KnownPrefixStorage(Storage, GetBuffer()[..count], lockedLength!.Value);
            IoMode.Result(write.Lob.Content.Over(known).ApplyAsync(EditOf(write), IoMode.Sync));
            if (known.Change is { } change)
                changes.Add(change);
        }
    }
}
