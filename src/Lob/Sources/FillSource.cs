using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A run of one repeated pattern: zeros, or a space in some encoding.</summary>
internal sealed class FillSource<T>(long length, params T[] pattern) : LobSource<T>, IReliableSource
    where T : unmanaged
{
    private long _done;

    public override long? Length => length;

    public override ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        Span<T> target = buffer.Span[..(int)Math.Min(buffer.Length, length - _done)];
        if (pattern.Length == 1)
        {
            target.Fill(pattern[0]);
        }
        else
        {
            for (int i = 0; i < target.Length; i++)
                target[i] = pattern[(_done + i) % pattern.Length];
        }

        _done += target.Length;
        return new(target.Length);
    }
}
