using LobDriver.ChunkFormat;
using LobDriver.Providers;

namespace LobDriver.Chunks;

/// <summary>Serves many chunked values with one request each for their pointers, their roots and their chunks.</summary>
internal sealed class ChunkBatch : StorageBatch
{
    private const int MaxEdgeBytes = 8 << 20;

    public override async ValueTask ReadAsync(IReadOnlyList<StorageRead> reads, bool locks, IoMode io)
    {
        PointerRead<StorageRead>[] pointers = [.. reads.Select(read => new PointerRead<StorageRead>(read.Storage, read))];
        foreach (PointerRead<StorageRead>[] group in await ReadPointersAsync(pointers, locks, io).ConfigureAwait(false))
        {
            try
            {
                await ReadTogetherAsync(group, locks, io).ConfigureAwait(false);
            }
            catch (LobDriverException missing) when (missing.Code == LobErrorCode.ChunkMissing)
            {
                // Reading singly tells damage from a writer that got in between.
            }
        }

        await base.ReadAsync([.. pointers.Where(read => !read.IsDone).Select(read => read.Wanted)], locks, io).ConfigureAwait(false);
    }

    public override async ValueTask SpliceAsync(IReadOnlyList<StorageWrite> writes, IoMode io)
    {
        PointerRead<StorageWrite>[] pointers = [.. writes.Select(write => new PointerRead<StorageWrite>(write.Storage, write))];
        foreach (PointerRead<StorageWrite>[] group in await ReadPointersAsync(pointers, locks: false, io).ConfigureAwait(false))
        {
            // One pointer found through two tables may be one row, reached through a parent and its partition.
            if (group.DistinctBy(read => (read.Pointer, read.Storage.TableName)).Count() == group.DistinctBy(read => read.Pointer).Count())
                await SpliceTogetherAsync(group, io).ConfigureAwait(false);
        }

        await base.SpliceAsync([.. pointers.Where(read => !read.IsDone).Select(read => read.Wanted)], io).ConfigureAwait(false);
    }

    /// <summary>Gives those that found a pointer, grouped by their chunk tables.</summary>
    private static async ValueTask<IEnumerable<PointerRead<T>[]>> ReadPointersAsync<T>(PointerRead<T>[] reads, bool locks, IoMode io)
    {
        await reads[0].Storage.Batch!.ReadAsync(reads, locks, io).ConfigureAwait(false);
        return reads.Where(read => read.Pointer is not null).GroupBy(read => read.Cell.Tables).Select(group => group.ToArray());
    }

    private static async ValueTask SpliceTogetherAsync(PointerRead<StorageWrite>[] group, IoMode io)
    {
        ChunkedValue?[] found = await group[0].Cell.LoadAsync(Array.ConvertAll(group, read => read.Pointer!.Value), io).ConfigureAwait(false);
        ChunkedValue[] values = [.. found.Select((value, i) => value ?? throw ChunkErrors.Missing(group[i].Pointer!.Value.Root))];
        using var writer = new ChunkWriter(values[0].Store);
        List<StorageWrite> repointed = [];
        while (repointed.Count < group.Length)
        {
            List<TreeSplice> changes = [];
            try
            {
                var fetch = new ChunkFetch(writer.Store);
                int edgeBytes = 0;
                for (int i = repointed.Count; i < group.Length && edgeBytes < MaxEdgeBytes; i++)
                {
                    var change = new TreeSplice(values[i], group[i].Wanted.Splice);
                    changes.Add(change);
                    await change.FindEdgesAsync(fetch, io).ConfigureAwait(false);
                    edgeBytes += change.EdgeSize;
                }

                await fetch.RunAsync(io).ConfigureAwait(false);
                foreach (TreeSplice change in changes)
                {
                    PointerRead<StorageWrite> read = group[repointed.Count];
                    read.IsDone = true;
                    repointed.Add(read.Cell.Repoint(read.Length, await change.BuildAsync(writer, read.Wanted.Data, io).ConfigureAwait(false)));
                }
            }
            finally
            {
                changes.ForEach(change => change.Dispose());
            }
        }

        await writer.FlushAsync(io).ConfigureAwait(false);
        await group[0].Storage.Batch!.SpliceAsync(repointed, io).ConfigureAwait(false);
        await writer.ReleaseAsync(io).ConfigureAwait(false);
    }

    private static async ValueTask ReadTogetherAsync(PointerRead<StorageRead>[] group, bool locks, IoMode io)
    {
        ChunkedValue?[] values = await group[0].Cell.LoadAsync(Array.ConvertAll(group, read => read.Pointer!.Value), io).ConfigureAwait(false);
        ChunkFetch? fetch = null;
        foreach ((PointerRead<StorageRead> read, ChunkedValue? value) in group.Zip(values))
        {
            if (value is null)
                continue;
            int count = (int)Math.Clamp(value.Length - read.Wanted.Offset, 0, read.Wanted.Count);
            fetch ??= new ChunkFetch(value.Store);
            if (count == 0)
                Complete();
            else
                await fetch.AddAsync(value, read.Wanted.Offset, count, read.Wanted.GetBuffer, Complete, io).ConfigureAwait(false);

            void Complete()
            {
                read.IsDone = true;
                read.Wanted.Complete(count, locks ? value.Length : null);
            }
        }

        if (fetch is not null)
            await fetch.RunAsync(io).ConfigureAwait(false);
    }

    private sealed class PointerRead<T>(LobStorage chunked, T wanted) : StorageRead(((ChunkedStorage)chunked).Cell!.Row, 0, ChunkPointer.MaxBytes + 1)
    {
        private readonly byte[] _bytes = new byte[ChunkPointer.MaxBytes + 1];

        public T Wanted => wanted;

        public ChunkedCell Cell => ((ChunkedStorage)chunked).Cell!;

        public ChunkPointer? Pointer { get; private set; }

        public int Length { get; private set; }

        public bool IsDone { get; set; }

        public override Memory<byte> GetBuffer() => _bytes;

        public override void Complete(int count, long? lockedLength) => (Pointer, Length) = (ChunkPointer.Parse(_bytes.AsSpan(0, count)), count);
    }
}
