namespace LobDriver.Providers;

/// <summary>A moment in the database.</summary>
/// <param name="Now">Milliseconds since 1970 in UTC.</param>
/// <param name="LatestTransaction">A number that no open transaction exceeds, and that later ones do.</param>
/// <param name="OldestTransaction">The least number of another transaction that may be writing; <see cref="long.MaxValue"/> if there is none.</param>
public readonly record struct ChunkClock(long Now, long LatestTransaction, long OldestTransaction);
