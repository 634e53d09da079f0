using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The caller's reader, from its current position. It is left open.</summary>
internal sealed class TextReaderSource(TextReader reader, long? length, CallGate gate) : CallerSource<char>(length, gate)
{
    protected override string Noun => "source reader";

    protected override ValueTask<int> ReadSomeAsync(Memory<char> buffer, IoMode io) =>
        io.IsAsync ? reader.ReadAsync(buffer, io.CancellationToken) : new(reader.Read(buffer.Span));
}
