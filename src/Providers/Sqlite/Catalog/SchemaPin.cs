namespace LobDriver.Sqlite;

/// <summary>While it lasts, the databases held by <see cref="SchemaProbes"/> keep their schemas.</summary>
internal readonly struct SchemaPin(SchemaProbes probes) : IDisposable
{
    public void Dispose() => probes?.Unpin();
}
