using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Counts the units read so far, and may report them.</summary>
internal sealed class CountingSource<T>(LobSource<T> inner, IProgress<long>? progress = null) : LobSource<T>
    where T : unmanaged
{
    public long Count { get; private set; }

    public override long? Length => inner.Length;

    public override bool ReadsDatabase => inner.ReadsDatabase;

    public override async ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        int count = await inner.ReadAsync(buffer, io).ConfigureAwait(false);
        Count += count;
        if (count > 0)
            progress?.Report(Count);
        return count;
    }
}
