using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A view of bytes in memory that no one changes. With a greater length, they are the only part of the value that will be read.</summary>
internal sealed class MemoryView(ReadOnlyMemory<byte> data, object version, long? length = null) : LobView
{
    public override long Length => length ?? data.Length;

    public override object Version => version;

    public override bool IsStable => true;

    public override ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        data.Slice((int)offset, buffer.Length).CopyTo(buffer);
        return new(true);
    }
}
