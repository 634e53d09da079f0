using System.Diagnostics;
using System.Diagnostics.Metrics;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>One connection's traces and metrics. They name databases, tables and columns, and never a key or a value.</summary>
internal class Telemetry
{
    public const string Name = "LobDriver";

    // A value of this size fits the buffers that streaming would use.
    private const int SmallValue = 256 << 10;

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);
    private static readonly Counter<long> Bytes = Meter.CreateCounter<long>("lobdriver.lob.io", "By", "Bytes of large values read from and written to the database.");
    private static readonly Counter<long> RoundTrips = Meter.CreateCounter<long>("lobdriver.round_trips", "{round_trip}", "Round trips made by statements and locators.");
    private static readonly Counter<long> Spills = Meter.CreateCounter<long>("lobdriver.spills", "{file}", "Temporary values that moved from memory to a file.");
    private static readonly Counter<long> WholeLoads = Meter.CreateCounter<long>("lobdriver.whole_loads", "{value}", "Large values that had to be held in memory whole.");

    public virtual bool IsEnabled => Source.HasListeners() || Bytes.Enabled;

    /// <summary>What identifies the database, by OpenTelemetry's names.</summary>
    protected virtual KeyValuePair<string, object?>[] Tags => [];

    /// <summary>Starts an operation, or gives null if nobody is listening. Its activity is current until the calling async method returns.</summary>
    public LobOperation? Start(string name, LobStorage? target, bool writes)
    {
        if (!IsEnabled)
            return null;
        string? table = target?.TableName;
        string title = table is null ? name : $"{name} {table}";
        Activity? activity = Source.StartActivity(title, ActivityKind.Client, default(ActivityContext), Tags);
        activity?.SetTag("db.operation.name", name).SetTag("db.collection.name", table);
        return new LobOperation(this, name, target?.Description, writes, activity);
    }

    public void NoteBytes(long count, bool written)
    {
        if (Bytes.Enabled && count > 0)
            Bytes.Add(count, [.. Tags, new("lobdriver.io.direction", written ? "write" : "read")]);
    }

    public void NoteRoundTrip()
    {
        if (RoundTrips.Enabled)
            RoundTrips.Add(1, Tags);
    }

    public virtual void NoteSpill(string folder)
    {
        if (Spills.Enabled)
            Spills.Add(1, Tags);
    }

    public void NoteLoadedWhole(long bytes, string reason)
    {
        if (bytes <= SmallValue)
            return;
        if (WholeLoads.Enabled)
            WholeLoads.Add(1, [.. Tags, new("lobdriver.reason", reason)]);
        OnLoadedWhole(bytes, reason);
    }

    public virtual void OnEnded(string operation, string? target, long bytes, TimeSpan elapsed, string? error)
    {
    }

    protected virtual void OnLoadedWhole(long bytes, string reason)
    {
    }
}
