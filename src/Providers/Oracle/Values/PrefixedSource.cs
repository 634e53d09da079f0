namespace LobDriver.Oracle;

/// <summary>Bytes at hand, followed by the rest of a source if there is one.</summary>
internal sealed class PrefixedSource(ReadOnlyMemory<byte> start, LobSource<byte>? rest = null) : LobSource<byte>
{
    public override long? Length => null;

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, IoMode io)
    {
        int count = Math.Min(start.Length, buffer.Length);
        start[..count].CopyTo(buffer);
        start = start[count..];
        return rest is null || count == buffer.Length ? count : count + await rest.ReadAsync(buffer[count..], io).ConfigureAwait(false);
    }
}
