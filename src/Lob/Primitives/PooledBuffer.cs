using System.Buffers;

namespace LobDriver.Lobs;

/// <summary>An array from the shared pool that can grow.</summary>
internal sealed class PooledBuffer<T> : IDisposable
{
    private T[] _array = [];

    public Memory<T> Memory => _array;

    public Span<T> Span => _array;

    /// <summary>Gives the first <paramref name="size"/> units, after growing if need be with the first <paramref name="keep"/> intact.</summary>
    public Memory<T> Take(int size, int keep = 0)
    {
        if (_array.Length < size)
        {
            T[] larger = ArrayPool<T>.Shared.Rent(size);
            _array.AsSpan(0, keep).CopyTo(larger);
            Dispose();
            _array = larger;
        }

        return _array.AsMemory(0, size);
    }

    public void Dispose()
    {
        if (_array.Length > 0)
            ArrayPool<T>.Shared.Return(_array);
        _array = [];
    }
}
