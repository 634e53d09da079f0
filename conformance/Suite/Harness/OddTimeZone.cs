namespace LobDriver.Conformance;

/// <summary>Runs its tests alone, with the process in a time zone far from UTC. Windows has no way to set one for a process.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class OddTimeZone : ICollectionFixture<OddTimeZone.Setting>
{
    public sealed class Setting : IDisposable
    {
        private readonly string? usual = Environment.GetEnvironmentVariable("TZ");

        public Setting() => Use("Pacific/Chatham");

        public void Dispose() => Use(usual);

        private static void Use(string? zone)
        {
            Environment.SetEnvironmentVariable("TZ", zone);
            TimeZoneInfo.ClearCachedData();
        }
    }
}
