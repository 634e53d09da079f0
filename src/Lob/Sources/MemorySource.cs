using LobDriver.Providers;

namespace LobDriver.Lobs;

internal sealed class MemorySource<T>(ReadOnlyMemory<T> data) : LobSource<T>, IReliableSource
    where T : unmanaged
{
    private int _done;

    public override long? Length => data.Length;

    public override ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        int count = Math.Min(buffer.Length, data.Length - _done);
        data.Slice(_done, count).CopyTo(buffer);
        _done += count;
        return new(count);
    }

    public override bool TryGetMemory(out ReadOnlyMemory<T> memory)
    {
        memory = data;
        return true;
    }
}
