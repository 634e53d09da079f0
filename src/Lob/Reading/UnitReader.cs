using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Reads a range of one version of a value, in bytes or in characters.</summary>
internal abstract class UnitReader<T>
    where T : unmanaged
{
    /// <summary>How much of the range lies inside the value. For text that is known only if it was measured.</summary>
    public abstract long? KnownLength { get; }

    /// <summary>Whether the range starts beyond the position after the value's end.</summary>
    public abstract bool StartsPastEnd { get; }

    /// <summary>The next units, as far as they need no I/O.</summary>
    public abstract ReadOnlyMemory<T> Buffered { get; }

    /// <summary>Moves past units of <see cref="Buffered"/>.</summary>
    public abstract void Advance(int count);

    /// <summary>Fills the target, or as much of it as the range has left.</summary>
    public abstract ValueTask<int> FillAsync(Memory<T> target, IoMode io);

    /// <summary>Gives <see cref="Buffered"/>, after filling it if it is empty and the range is not at its end.</summary>
    public abstract ValueTask<ReadOnlyMemory<T>> PeekAsync(IoMode io);

    public abstract ValueTask CloseAsync(IoMode io);

    /// <summary>Gives the next piece without copying it, valid until the next call; empty at the end.</summary>
    public async ValueTask<ReadOnlyMemory<T>> NextPieceAsync(IoMode io)
    {
        ReadOnlyMemory<T> piece = await PeekAsync(io).ConfigureAwait(false);
        Advance(piece.Length);
        return piece;
    }

    public int ReadBuffered(Span<T> target)
    {
        ReadOnlySpan<T> buffered = Buffered.Span;
        int count = Math.Min(buffered.Length, target.Length);
        buffered[..count].CopyTo(target);
        Advance(count);
        return count;
    }
}
