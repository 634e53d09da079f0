using LobDriver.Faults;
using LobDriver.TestServers;

namespace LobDriver.ProviderTests;

/// <summary>One seeded round of the fault run.</summary>
public sealed class FaultTests(FaultTests.Server server) : IClassFixture<FaultTests.Server>
{
    public static TheoryData<string> Storages { get; } = [.. Storage.All.Select(storage => storage.ToString())];

    [Theory]
    [MemberData(nameof(Storages))]
    public async Task NothingIsLostOrLeaked(string name)
    {
        var storage = Storage.Named(name);
        Assert.SkipUnless(storage.IsSqlite || ThrowawayCluster.IsSupported, "Crashing a server needs PostgreSQL's server binaries.");
        using var site = new Site(storage, storage.IsSqlite ? null : server.Cluster.Value, seed: 0);
        foreach ((string fault, Func<Site, Task<int>> inject) in Fault.For(storage))
            Assert.True(await inject(site) > 0, $"There were no {fault}.");
    }

    [Fact]
    public async Task TheChecksNoticeLossesAndLeaks()
    {
        using var site = new Site(Storage.Named("SQLite chunked Blob"), null, seed: 0);
        using LobConnection db = site.Open();
        using (Blob spilled = db.CreateBlob())
        {
            spilled.Append([1]);
            if (OperatingSystem.IsLinux())
                await AssertNoticed("temporary file");
        }

        db.Run("update lobdriver_nodes set refs = refs + 1");
        await AssertNoticed("chunk tables");
        db.One<Blob>("select body from files").Truncate(1);
        await AssertNoticed("values are wrong");

        async Task AssertNoticed(string words) => Assert.Contains(words, (await Assert.ThrowsAsync<InvalidDataException>(() => site.CheckAsync("sabotage"))).Message, StringComparison.Ordinal);
    }

    public sealed class Server : IDisposable
    {
        public Lazy<ThrowawayCluster> Cluster { get; } = new(() => ThrowawayCluster.Create());

        public void Dispose()
        {
            if (Cluster.IsValueCreated)
                Cluster.Value.Dispose();
        }
    }
}
