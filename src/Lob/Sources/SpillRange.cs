using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Units in a spill that someone else owns.</summary>
/// <param name="spill">The spill.</param>
/// <param name="start">The first byte.</param>
/// <param name="length">The number of units.</param>
internal class SpillRange<T>(Spill spill, long start, long length) : LobSource<T>, IReliableSource
    where T : unmanaged
{
    private long _done;

    public Spill Spill => spill;

    public override long? Length => length;

    public override ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        int count = (int)Math.Min(buffer.Length, length - _done);
        spill.Read(start + (_done * Unsafe.SizeOf<T>()), MemoryMarshal.AsBytes(buffer.Span[..count]));
        _done += count;
        return new(count);
    }
}
