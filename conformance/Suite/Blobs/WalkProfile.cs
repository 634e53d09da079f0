namespace LobDriver.Conformance;

/// <summary>The scale of one random sequence.</summary>
/// <param name="Boundary">The size around which positions and lengths gather.</param>
/// <param name="Steps">How many calls to make.</param>
/// <param name="Options">The connection's options, or null for the defaults.</param>
internal sealed record WalkProfile(int Boundary, int Steps, LobOptions? Options = null)
{
    public static Dictionary<string, WalkProfile> All { get; } = new()
    {
        ["256 B"] = new(256, 150),
        ["256 B, tiny prefetch and spill"] = new(256, 100, new() { PrefetchSize = 300, SpillThreshold = 100 }),
        ["8 KiB"] = new(8 * KiB, 150),
        ["8 KiB, no prefetch"] = new(8 * KiB, 100, new() { PrefetchSize = 0, SpillThreshold = 8 * KiB }),
        ["64 KiB"] = new(64 * KiB, 100),
        ["64 KiB, small spill"] = new(64 * KiB, 100, new() { SpillThreshold = 4 * KiB }),
        ["256 KiB"] = new(256 * KiB, 50),
        ["1 MiB"] = new(MiB, 20),
        ["4 MiB"] = new(4 * MiB, 10),
    };
}
