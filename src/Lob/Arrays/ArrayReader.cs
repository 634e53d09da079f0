using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Reads ranges of many LOBs, with one batch for each connection.</summary>
/// <param name="reads">The reads. They may share a target, if <paramref name="completed"/> takes the data away.</param>
/// <param name="completed">Told each read's index and count, in any order, while the connection is in use.</param>
internal sealed class ArrayReader<T>(RangeRead<T>[] reads, Action<int, int> completed)
    where T : unmanaged
{
    private const int MaxBatchedBinary = 16 << 20;

    // Text is found from its start, so a range deep inside one is better served by its own index.
    private const int MaxBatchedText = 4 << 20;

    private readonly PooledBuffer<byte> _scratch = new();
    private LobOperation? _operation;

    private static int MaxBatchedBytes => typeof(T) == typeof(byte) ? MaxBatchedBinary : MaxBatchedText;

    private RangeRead<T> this[int index] => reads[index];

    public async ValueTask RunAsync(IoMode io)
    {
        foreach (RangeRead<T> read in reads)
            read.Lob.ThrowIfUnusable();
        using (_scratch)
        {
            foreach (IGrouping<LobHost, int> group in Enumerable.Range(0, reads.Length).GroupBy(i => reads[i].Lob.Host))
                await group.Key.RunAsync(() => ReadAsync(group.Key, group, io), io, onlyReads: true).ConfigureAwait(false);
        }
    }

    private async ValueTask ReadAsync(LobHost host, IEnumerable<int> indexes, IoMode io)
    {
        Dictionary<StorageBatch, List<StorageRead>> batches = [];
        foreach (int i in indexes)
        {
            (Locator<T> lob, long offset, Memory<T> target) = reads[i];
            (long start, long count) = typeof(T) == typeof(byte) ? (offset, target.Length) : lob.Content.BytesNeeded(offset, target.Length, overwrites: false);
            StorageBatch? batch = count <= MaxBatchedBytes ? lob.Identity.Batch : null;

            // A batch goes to the database, so even the locator's own gathered writes must land first.
            await host.Writes.ApplyOthersAsync(lob.Identity, batch is null ? lob.Stack.Window : null, io).ConfigureAwait(false);
            if (batch is null)
            {
                completed(i, await lob.Content.ReadAsync(offset, target, io).ConfigureAwait(false));
                continue;
            }

            if (!batches.TryGetValue(batch, out List<StorageRead>? list))
            {
                list = [];
                batches.Add(batch, list);
            }

            list.Add(new BatchedRead(this, i, start, (int)count));
        }

        foreach ((StorageBatch batch, List<StorageRead> list) in batches)
            await ReadBatchAsync(host, batch, list, io).ConfigureAwait(false);
    }

    private async ValueTask ReadBatchAsync(LobHost host, StorageBatch batch, List<StorageRead> list, IoMode io)
    {
        using LobOperation? operation = host.Telemetry.Start("array read", null, writes: false);
        _operation = operation;
        try
        {
            await batch.ReadAsync(list, locks: false, io).ConfigureAwait(false);
        }
        catch (Exception exception) when (operation?.Fail(exception) == true)
        {
            throw;
        }
    }

    private void Complete(int index, ReadOnlyMemory<byte> bytes, bool mayGoOn)
    {
        (Locator<T> lob, long offset, Memory<T> target) = reads[index];
        _operation?.Add(bytes.Length);
        if (typeof(T) == typeof(byte))
        {
            completed(index, bytes.Length);
            return;
        }

        // Claiming one byte more keeps a character that the prefix cuts short from counting as invalid.
        int claimedLength = mayGoOn ? bytes.Length + 1 : bytes.Length;
        LobContent<T> text = lob.Content.Over(new KnownPrefixStorage(lob.Identity, bytes, claimedLength));
        int count = IoMode.Result(text.ReadAsync(offset, target, IoMode.Sync));
        completed(index, count);
    }

    private sealed class BatchedRead(ArrayReader<T> owner, int index, long offset, int count) : StorageRead(owner[index].Lob.Identity, offset, count)
    {
        public override Memory<byte> GetBuffer() => owner[index].Target is Memory<byte> target ? target : owner._scratch.Take(Count);

        public override void Complete(int count, long? lockedLength) => owner.Complete(index, GetBuffer()[..count], mayGoOn: count == Count);
    }
}
