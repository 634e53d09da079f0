namespace LobDriver.Providers;

/// <summary>A moment in the database.</summary>
public sealed class ChunkClock(long now, long latestTransaction, long oldestTransaction)
{
    /// <summary>Milliseconds since 1970 in UTC.</summary>
    public long Now { get; } = now;

    /// <summary>A number that no open transaction exceeds, and that later ones do.</summary>
    public long LatestTransaction { get; } = latestTransaction;

    /// <summary>The least number of another transaction that may be writing; <see cref="long.MaxValue"/> if there is none.</summary>
    public long OldestTransaction { get; } = oldestTransaction;
}
