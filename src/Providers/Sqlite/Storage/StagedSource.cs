using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>A staged stream as a source, which owns it.</summary>
internal sealed class StagedSource(Stream stream) : LobSource<byte>, IDisposable
{
    public override long? Length => stream.Length;

    public void Rewind() => stream.Position = 0;

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, IoMode io) => new(stream.ReadAtLeast(buffer.Span, buffer.Length, throwOnEndOfStream: false));

    public void Dispose() => stream.Dispose();
}
