using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Reports how many units have been read so far.</summary>
internal sealed class ProgressSource<T>(LobSource<T> inner, IProgress<long> progress) : LobSource<T>
    where T : unmanaged
{
    private long _done;

    public override long? Length => inner.Length;

    public override bool ReadsDatabase => inner.ReadsDatabase;

    public static LobSource<T> Wrap(LobSource<T> source, IProgress<long>? progress) => progress is null ? source : new ProgressSource<T>(source, progress);

    public override async ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        int count = await inner.ReadAsync(buffer, io).ConfigureAwait(false);
        if (count > 0)
            progress.Report(_done += count);
        return count;
    }
}
