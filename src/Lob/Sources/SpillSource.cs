using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The whole of a spill, which it owns.</summary>
internal sealed class SpillSource<T>(Spill spill) : SpillRange<T>(spill, 0, spill.Length / Unsafe.SizeOf<T>()), IDisposable
    where T : unmanaged
{
    private const int StagingPiece = 256 << 10;

    /// <summary>Reads a source to its end. More than <paramref name="limit"/> units is an error.</summary>
    public static async ValueTask<SpillSource<T>> StageAsync(LobSource<T> source, SpillPool pool, long limit, IoMode io)
    {
        if (source is SpillSource<T> staged && staged.Length <= limit)
            return new SpillSource<T>(staged.Spill.Share());
        if (source.Length > limit)
            throw StorageErrors.TooLarge("the column", limit);
        pool.ThrowUnlessRoomFor((source.Length ?? 0) * Unsafe.SizeOf<T>());
        Spill spill = pool.Create();
        try
        {
            using var buffer = new PooledBuffer<T>();
            Memory<T> piece = buffer.Take((int)Math.Clamp(source.Length ?? long.MaxValue, 1, StagingPiece));
            while (true)
            {
                int count = await source.ReadAsync(piece, io).ConfigureAwait(false);
                if (count == 0)
                    return new SpillSource<T>(spill);
                io.ThrowIfCancelled();
                if ((spill.Length / Unsafe.SizeOf<T>()) + count > limit)
                    throw StorageErrors.TooLarge("the column", limit);
                spill.Append(MemoryMarshal.AsBytes(piece.Span[..count]));
            }
        }
        catch
        {
            spill.Dispose();
            throw;
        }
    }

    public void Dispose() => Spill.Dispose();
}
