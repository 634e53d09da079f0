using Xunit.Sdk;

namespace LobDriver.Conformance;

/// <summary>
/// One run of a behaviour: a storage, an I/O mode, and an open connection to a database that holds the empty table
/// <c>files(id, name, body)</c>. Passing it to a call, as in <c>blob.GetLength(s)</c>, picks the sync or the async twin.
/// </summary>
public sealed class Scenario(string label, bool isAsync) : IXunitSerializable
{
    private readonly List<LobConnection> connections = [];
    private DirectoryInfo? folder;

    /// <summary>For xunit's deserializer.</summary>
    public Scenario()
        : this(Place.AnyLabel, false)
    {
    }

    internal bool IsAsync => isAsync;

    internal bool IsTemporary => Place.Home == Home.Temporary;

    internal ProviderFixture Fixture { get; private set; } = null!;

    internal Dialect Dialect => Fixture.Dialect;

    internal Place Place { get; private set; } = null!;

    internal Storage Storage => Place.Storage;

    internal LobConnection Db { get; private set; } = null!;

    /// <summary>The token that async calls are given.</summary>
    internal CancellationToken Token { get; set; }

    /// <summary>Set by a test that drops a table, strands pointers or damages its chunks. After any other, the chunk tables must verify clean.</summary>
    internal bool LeavesChunks { get; set; }

    /// <summary>An empty folder that is removed after the test.</summary>
    internal string Folder => (folder ??= Directory.CreateTempSubdirectory("lobdriver-conformance-")).FullName;

    /// <summary>Skips the test unless the provider declares the capability.</summary>
    internal void Require(Capability capability) =>
        Assert.SkipUnless(Fixture.Capabilities.HasFlag(capability), $"{Fixture.Name} does not declare the capability {capability}.");

    /// <summary>Replaces <see cref="Db"/> by a connection with other options.</summary>
    internal async Task Reconnect(LobOptions? options)
    {
        await Db.Dispose(this);
        Db = await Open(options);
    }

    /// <summary>Opens a second connection to the same database.</summary>
    internal Task<LobConnection> ConnectAnother()
    {
        Require(Capability.ConcurrentConnections);
        return Open(null);
    }

    public override string ToString() => $"{label} {(isAsync ? "async" : "sync")}";

    void IXunitSerializable.Serialize(IXunitSerializationInfo info)
    {
        info.AddValue(nameof(label), label);
        info.AddValue(nameof(isAsync), isAsync);
    }

    void IXunitSerializable.Deserialize(IXunitSerializationInfo info)
    {
        label = info.GetValue<string>(nameof(label))!;
        isAsync = info.GetValue<bool>(nameof(isAsync));
    }

    internal async Task Start(ProviderFixture fixture)
    {
        Fixture = fixture;
        Place = Place.Named(fixture, label);
        Token = TestContext.Current.CancellationToken;
        fixture.Reset();
        Db = await Open(null);
        this.CreateTable(TableShape.IntegerKey, Table.Files.Name);
    }

    internal async Task End()
    {
        foreach (var connection in connections)
            await connection.Dispose(this);

        // xunit keeps every test's arguments until the run ends.
        connections.Clear();
        Db = null!;
        folder?.Delete(recursive: true);
        if (Place?.Storage.Chunks is not null)
            CheckChunks();
    }

    private void CheckChunks()
    {
        using var connection = Fixture.Connect(null);
        connection.Open();
        var report = connection.ChunkedLobs.Verify();
        Assert.True(LeavesChunks ? report.Missing == 0 : report.IsClean, $"The test left the chunk tables in disorder: {report}");
    }

    private async Task<LobConnection> Open(LobOptions? options)
    {
        var connection = Fixture.Connect(Keys.AddTo(options));
        connections.Add(connection);
        await connection.Open(this);
        return connection;
    }
}
