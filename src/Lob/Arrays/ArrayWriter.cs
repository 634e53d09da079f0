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

    private static bool FitsBatch(RangeWrite<T> write) => write.Reach + (write.Data.Length * Unsafe.SizeOf<T>()) <= MaxBatchedWrite;

    private static async ValueTask<EditResult> WriteJournaledAsync(RangeWrite<T> write, UndoJournal journal, IoMode io)
    {
        // A stream's earlier writes are not this call's to undo.
        await write.Lob.Host.Writes.ApplyOthersAsync(write.Lob.Identity, null, io).ConfigureAwait(false);
        write.Lob.Stack.Window.Journal = journal;
        try
        {
            return await write.Lob.ApplyAsync(write.Edit, null, io).ConfigureAwait(false);
        }
        finally
        {
            write.Lob.Stack.Window.Journal = null;
        }
    }

    private async ValueTask<bool> WriteStoredAsync(LobHost host, RangeWrite<T>[] stored, IoMode io)
    {
        // A batch shapes each change from the value as it was, so it cannot take two writes to one value.
        Dictionary<LobStorage, int> uses = stored.CountBy(write => write.Lob.Identity).ToDictionary();
        ILookup<StorageBatch?, RangeWrite<T>> batches = stored.ToLookup(write =>
            uses[write.Lob.Identity] == 1 && FitsBatch(write) ? write.Lob.Identity.Batch : null);
        await host.Writes.ApplyAllAsync(io).ConfigureAwait(false);
        WriteHold? openHold = Array.ConvertAll(stored, write => write.Lob.OpenHold).FirstOrDefault(hold => hold is not null);
        await host.Writes.ChangeTogetherAsync(WriteAllAsync, openHold, io).ConfigureAwait(false);
        return true;

        async ValueTask WriteAllAsync()
        {
            foreach (RangeWrite<T> write in stored)
                host.NoteWrite(write.Lob.Identity);
            List<RangeWrite<T>> singles = [.. batches[null]];
            foreach (IGrouping<StorageBatch?, RangeWrite<T>> group in batches.Where(group => group.Key is not null))
            {
                foreach (List<RangeWrite<T>> part in Parts(group))
                    await WriteBatchAsync(group.Key!, part, singles, io).ConfigureAwait(false);
            }

            foreach (RangeWrite<T> write in singles)
                await write.Lob.ApplyAsync(write.Edit, null, io).ConfigureAwait(false);
        }
    }

    private static IEnumerable<List<RangeWrite<T>>> Parts(IEnumerable<RangeWrite<T>> writes)
    {
        List<RangeWrite<T>> part = [];
        long size = 0;
        foreach (RangeWrite<T> write in writes)
        {
            part.Add(write);
            size += Math.Max(write.Reach, write.Data.Length!.Value);
            if (size < BatchBytes)
                continue;
            yield return part;
            part = [];
            size = 0;
        }

        if (part.Count > 0)
            yield return part;
    }

    private async ValueTask WriteBatchAsync(StorageBatch batch, List<RangeWrite<T>> part, List<RangeWrite<T>> singles, IoMode io)
    {
        List<StorageWrite> changes = [];
        await batch.ReadAsync(part.ConvertAll(write => new LockingRead<T>(write, _scratch, changes, singles)), locks: true, io).ConfigureAwait(false);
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
}
