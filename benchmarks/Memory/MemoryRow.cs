using System.Diagnostics;

namespace LobDriver.Benchmarks;

/// <summary>Moves a huge value in and out, each mode in a fresh process, because a peak never comes down.</summary>
internal static class MemoryRow
{
    private const int LimitMiB = 64;

    public static Entry Create(string name, Engine engine, string columnType, long length) => new(name, engine, async database =>
    {
        foreach (Io io in Io.Modes)
        {
            database.CreateFiles(columnType);
            var clock = Stopwatch.StartNew();
            double growth = (double)await MemoryProbe.LaunchAsync(database, io, length) / Payload.MiB;
            string text = $"{length:N0} bytes in and out in {clock.Elapsed.TotalSeconds:F1} s, peak memory grew by {growth:F1} MiB (< {LimitMiB})";
            Table.Print(name, io, new Goal(text, growth < LimitMiB));
            database.Execute("drop table files");
        }
    });
}
