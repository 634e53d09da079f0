using LobDriver.Lobs;
using Microsoft.Extensions.Logging;

namespace LobDriver.Session;

/// <summary>Adds a connection's identity to its telemetry, and writes the same events to its logger.</summary>
internal sealed partial class ConnectionTelemetry(WrappedConnection connection) : Telemetry
{
    private KeyValuePair<string, object?>[]? _tags;

    public override bool IsEnabled => base.IsEnabled || connection.Logger?.IsEnabled(LogLevel.Debug) == true;

    protected override KeyValuePair<string, object?>[] Tags => _tags ??= [new("db.system.name", connection.Provider.SystemName), new("db.namespace", connection.Inner.Database), .. Server()];

    public override void NoteSpill(string folder)
    {
        base.NoteSpill(folder);
        if (connection.Logger is { } logger)
            LogSpill(logger, folder);
    }

    public override void OnEnded(string operation, string? target, long bytes, TimeSpan elapsed, string? error)
    {
        if (connection.Logger is { } logger)
            LogOperation(logger, operation, target ?? "values", bytes, elapsed.TotalMilliseconds, error ?? "done");
    }

    protected override void OnLoadedWhole(long bytes, string reason)
    {
        if (connection.Logger is { } logger)
            LogLoadedWhole(logger, bytes, reason);
    }

    [LoggerMessage(1, LogLevel.Debug, "LOB {Operation} of {Target}: {Bytes} bytes in {Milliseconds:F1} ms, {Outcome}")]
    private static partial void LogOperation(ILogger logger, string operation, string target, long bytes, double milliseconds, string outcome);

    [LoggerMessage(2, LogLevel.Debug, "A temporary value moved to a file in {Folder}")]
    private static partial void LogSpill(ILogger logger, string folder);

    [LoggerMessage(3, LogLevel.Information, "A value of {Bytes} bytes was held in memory whole, because {Reason}")]
    private static partial void LogLoadedWhole(ILogger logger, long bytes, string reason);

    // Other forms of data source are file paths, or could hold a secret.
    private KeyValuePair<string, object?>[] Server() =>
        Uri.TryCreate(connection.Inner.DataSource, UriKind.Absolute, out Uri? server) && server.Scheme == "tcp" ? [new("server.address", server.Host), new("server.port", server.Port)] : [];
}
