using DuckDB.NET.Data;

namespace LobDriver.Conformance.Runners;

/// <summary>The generic provider on DuckDB. Each test has a new database in memory, which one connection keeps alive.</summary>
public class DuckDbFixture : ProviderFixture
{
    private DuckDBConnection? keeper;

    public override string Name => "Generic";

    public override Capability Capabilities => Capability.ConcurrentConnections;

    public override IReadOnlyList<Storage> Storages { get; } = [new("BLOB", "blob") { BytesOf = null }];

    public override IReadOnlyList<Storage> TextStorages { get; } = [new("VARCHAR", "varchar") { IsText = true, AllowsNul = false, BytesOf = null }];

    public override Dialect Dialect { get; } = new()
    {
        NamedPlaceholder = name => $"${name}",
        OnConflict = ("on conflict (id) do update set body = excluded.body", "on conflict do nothing"),
    };

    public override void Reset()
    {
        RemoveDatabase();
        keeper = new DuckDBConnection($"Data Source=:memory:{Guid.NewGuid():N};threads=1");
        keeper.Open();
    }

    public override LobConnection Connect(LobOptions? options) => new DuckDBConnection(keeper!.ConnectionString).WithLobs(options);

    public override void CreateSchema(LobConnection connection, string name) => Run(connection, $"create schema \"{name}\"");

    // DuckDB never waits for a lock.
    public override void ShortenLockWait(LobConnection connection)
    {
    }

    protected override void RemoveDatabase() => keeper?.Dispose();
}
