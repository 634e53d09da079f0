using System.Buffers;

namespace LobDriver.Lobs;

/// <summary>Lends a caller's span to the shared sync and async core, which works on memory.</summary>
internal sealed unsafe class PinnedSpan<T> : MemoryManager<T>
    where T : unmanaged
{
    private readonly T* _start;
    private readonly int _length;

    private PinnedSpan(T* start, int length)
    {
        _start = start;
        _length = length;
    }

    /// <summary>Makes a synchronous call with the span as memory. The call must not keep it.</summary>
    public static TResult Use<TResult>(ReadOnlySpan<T> span, Func<Memory<T>, ValueTask<TResult>> call)
    {
        fixed (T* start = span)
        {
            return Providers.IoMode.Result(call(span.IsEmpty ? default : new PinnedSpan<T>(start, span.Length).Memory));
        }
    }

    public override Span<T> GetSpan() => new(_start, _length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(_start + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
