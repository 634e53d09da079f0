using System.Runtime.CompilerServices;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The writing calls of every kind of LOB, on 1-based positions.</summary>
internal static class LobWrites
{
    public static async ValueTask<int> SetAsync<T>(this Locator<T> lob, long position, ReadOnlyMemory<T> data, IoMode io)
        where T : unmanaged
    {
        await lob.EditAsync(Edit<T>.Overwrite(Positions.Offset(position), new MemorySource<T>(data)), io).ConfigureAwait(false);
        return data.Length;
    }

    public static ValueTask<EditResult> AppendAsync<T>(this Locator<T> lob, ReadOnlyMemory<T> data, IoMode io)
        where T : unmanaged => lob.EditAsync(new Edit<T>(null, 0, new MemorySource<T>(data)), io);

    public static ValueTask<EditResult> InsertAsync<T>(this Locator<T> lob, long position, ReadOnlyMemory<T> data, IoMode io)
        where T : unmanaged => lob.EditAsync(new Edit<T>(Positions.Offset(position), 0, new MemorySource<T>(data)), io);

    /// <summary>Copies a range over the value at a position, or to its end for null, and gives the count.</summary>
    public static ValueTask<long> CopyAsync<T>(this Locator<T> lob, Locator<T> source, long? length, long? position, long sourcePosition, IProgress<long>? progress, IoMode io)
        where T : unmanaged
    {
        long count = Positions.Count(length);
        long? offset = position is { } given ? Positions.Offset(given, nameof(position)) : null;
        long sourceOffset = Positions.Offset(sourcePosition);
        bool isStartToStart = sourceOffset == 0 && offset is null or 0;
        bool mayShare = isStartToStart && progress is null && CanShareChunks(lob, source);
        return lob.WritingAsync(ShareOrCopyAsync, io);

        async ValueTask<long> ShareOrCopyAsync()
        {
            if (mayShare && await ShareAsync().ConfigureAwait(false) is { } shared)
                return shared;
            return await LobReads.WithRangeAsync(source, lob.Host, sourceOffset, count, CopyRangeAsync, io).ConfigureAwait(false);
        }

        async ValueTask<long?> ShareAsync()
        {
            source.ThrowIfUnusable();
            await lob.Host.Writes.ApplyOthersAsync(source.Identity, null, io).ConfigureAwait(false);
            var target = (IChunkedStorage)lob.Identity;
            int unit = Unsafe.SizeOf<T>();
            long? bytes = await lob.ChangeStoredAsync(() => target.TryShareAsync(source.Identity, appends: offset is null, count * unit, io), io).ConfigureAwait(false);
            return bytes / unit;
        }

        async ValueTask<long> CopyRangeAsync(RangeSource<T> range)
        {
            LobSource<T> data = new CountingSource<T>(range, progress);

            // Staging makes a copy within one value behave like memmove. Text is staged anyway, as it is encoded.
            bool overlaps = typeof(T) == typeof(byte) && lob.Identity.MayAlias(source.Identity);
            using SpillSource<T>? staged = overlaps ? await SpillSource<T>.StageAsync(data, lob.Host.Spills, long.MaxValue, io).ConfigureAwait(false) : null;
            EditResult result = await lob.ApplyAsync(Edit<T>.Overwrite(offset, staged ?? data), null, io).ConfigureAwait(false);
            return result.Inserted;
        }
    }

    private static bool CanShareChunks<T>(Locator<T> target, Locator<T> source)
        where T : unmanaged => source.Host == target.Host && source.Identity is IChunkedStorage && target.Identity is IChunkedStorage;
}
