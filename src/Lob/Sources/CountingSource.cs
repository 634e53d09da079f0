using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Counts the units read so far, and may report them.</summary>
internal sealed class CountingSource<T>(LobSource<T> inner, IProgress<long>? progress = null) : LobSource<T>
    where T : unmanaged
{
    private const int ReportStep = 1 << 20;

    public long Count { get; private set; }

    public override long? Length => inner.Length;

    public override bool ReadsDatabase => inner.ReadsDatabase;

    public override async ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        int step = progress is null ? int.MaxValue : ReportStep;
        int done = 0;
        while (true)
        {
            int wanted = Math.Min(buffer.Length - done, step);
            int count = await inner.ReadAsync(buffer.Slice(done, wanted), io).ConfigureAwait(false);
            done += count;
            Count += count;
            if (count > 0)
                progress?.Report(Count);
            if (count != wanted || done == buffer.Length)
                return done;
        }
    }
}
