using System.Diagnostics;

namespace LobDriver.Lobs;

/// <summary>One observed transfer between a connection and its database.</summary>
internal sealed class LobOperation(Telemetry telemetry, string name, string? target, bool writes, Activity? activity) : IDisposable
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private long _bytes;
    private string? _error;

    public void Add(long bytes)
    {
        _bytes += bytes;
        telemetry.NoteBytes(bytes, writes);
    }

    /// <summary>For an exception filter: it notes the failure's kind, and gives false. A message could quote a value.</summary>
    public bool Fail(Exception exception)
    {
        _error = exception is LobDriverException known ? known.Code.ToString() : exception.GetType().FullName;
        activity?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", _error).SetTag("db.response.status_code", (exception as System.Data.Common.DbException)?.SqlState);
        return false;
    }

    public void Dispose()
    {
        activity?.SetTag("lobdriver.lob.bytes", _bytes).Dispose();
        telemetry.OnEnded(name, target, _bytes, Stopwatch.GetElapsedTime(_start), _error);
    }
}
