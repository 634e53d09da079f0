using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A view of units in memory that no one changes.</summary>
internal sealed class MemoryView<T>(ReadOnlyMemory<T> data, object version) : LobView<T>
    where T : unmanaged
{
    public override long Length => data.Length;

    public override object Version => version;

    public override bool IsStable => true;

    public override ValueTask<bool> TryReadAsync(long offset, Memory<T> buffer, IoMode io)
    {
        data.Slice((int)offset, buffer.Length).CopyTo(buffer);
        return new(true);
    }
}
