using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;

namespace LobDriver.AdoTests;

public sealed class TelemetryTests : IDisposable, ILogger
{
    private const int Size = 600_000;
    private const string Secret = "s3cret";

    // Listeners hear every test, so each keeps only what happens under its own activity.
    private readonly Activity _own = new Activity("test").Start();
    private readonly ConcurrentQueue<Activity> _spans = [];
    private readonly ConcurrentQueue<(string Name, long Value, Dictionary<string, object?> Tags)> _measurements = [];
    private readonly List<string> _log = [];
    private readonly ActivityListener _activities;
    private readonly MeterListener _meters = new();

    public TelemetryTests()
    {
        _activities = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "LobDriver",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = span =>
            {
                if (span.RootId == _own.RootId)
                    _spans.Enqueue(span);
            },
        };
        ActivitySource.AddActivityListener(_activities);
        _meters.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == "LobDriver")
                listener.EnableMeasurementEvents(instrument);
        };
        _meters.SetMeasurementEventCallback<long>((instrument, value, tags, _) =>
        {
            if (Activity.Current?.RootId == _own.RootId)
                _measurements.Enqueue((instrument.Name, value, new(tags.ToArray())));
        });
        _meters.Start();
    }

    [Theory]
    [MemberData(nameof(TestDatabase.Engines), MemberType = typeof(TestDatabase))]
    public async Task TransfersAreReportedWithoutValues(Engine engine)
    {
        Activity.Current = _own;
        using var database = new TestDatabase(engine);
        database.CreateFiles();
        using LobConnection db = database.Open(new LobOptions { SpillThreshold = 1000, PrefetchSize = 0 });
        db.Logger = this;
        byte[] content = new byte[Size];
        new Random(1).NextBytes(content);

        using PreparedStatement insert = db.PrepareStatement($"insert into files values (1, '{Secret}', ?)");
        insert.SetBinaryStream(1, new BufferedStream(new MemoryStream(content)));
        insert.ExecuteUpdate();
        Assert.Throws<LobDriverException>(() => insert.ExecuteUpdate());
        using Statement statement = db.CreateStatement();
        ResultSet rows = statement.ExecuteQuery("select body from files");
        rows.Next();
        using Blob body = rows.GetBlob(1)!;
        await using (Stream stream = body.GetBinaryStream())
        {
            Assert.Same(_own, Activity.Current);
            await stream.CopyToAsync(Stream.Null, TestContext.Current.CancellationToken);
        }

        body.Read(1, new byte[10]);
        body.SetBytes(1, System.Text.Encoding.ASCII.GetBytes(Secret));
        LobArray.Read([new BlobRead(body, 1, new byte[5])]);
        LobArray.Write([new BlobWrite(body, 1, new byte[4])]);
        Assert.Equal(0, Total("lobdriver.whole_loads"));
        rows = statement.ExecuteQuery("select body from files union all select null");
        rows.Next();
        rows.GetBlob(1)!.Dispose();

        Assert.Equal(
            [("bind", Size), ("bind", 0), ("read files", Size), ("read files", 10), ("write files", 6), ("array read", 5), ("array write", 4)],
            _spans.Select(span => (span.DisplayName, (long)span.GetTagItem("lobdriver.lob.bytes")!)));
        Assert.Equal("ConstraintViolation", Assert.Single(_spans, span => span.Status == ActivityStatusCode.Error).GetTagItem("error.type"));
        Assert.Equal((Size + 15, Size + 10), (Total("lobdriver.lob.io", "read"), Total("lobdriver.lob.io", "write")));
        Assert.Equal((2, 1), (Total("lobdriver.spills"), Total("lobdriver.whole_loads")));
        Assert.Equal(database.IsSqlite, Total("lobdriver.round_trips") == 0);

        Dictionary<string, object?>[] tags = [.. _spans.Select(span => span.TagObjects.ToDictionary()), .. _measurements.Select(measurement => measurement.Tags)];
        Assert.All(tags, set => Assert.Equal((database.IsSqlite ? "sqlite" : "postgresql", db.Database), (set["db.system.name"], set["db.namespace"])));
        Assert.Contains(_log, line => line.StartsWith($"LOB read of files.body: {Size} bytes", StringComparison.Ordinal));
        Assert.Contains(_log, line => line.Contains("held in memory whole", StringComparison.Ordinal));
        Assert.DoesNotContain(_log.Concat(tags.SelectMany(set => set.Values).Select(value => $"{value}")), text => text.Contains(Secret, StringComparison.Ordinal));
    }

    public void Dispose()
    {
        _meters.Dispose();
        _activities.Dispose();
        _own.Dispose();
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) => _log.Add(formatter(state, exception));

    private long Total(string name, string? direction = null) =>
        _measurements.Where(measurement => measurement.Name == name && Equals(measurement.Tags.GetValueOrDefault("lobdriver.io.direction"), direction)).Sum(measurement => measurement.Value);
}
