using System.Buffers;

namespace LobDriver.Providers;

/// <summary>One version of a stored value. It never gives bytes of another version; it may instead lose its own at any time.</summary>
public abstract class LobView
{
    /// <summary>The length of this version.</summary>
    public abstract long Length { get; }

    /// <summary>A token that is equal between two views of one storage only if their content is.</summary>
    public abstract object Version { get; }

    /// <summary>
    /// A token that is equal between two views while the places of characters in the bytes can be trusted to be the same.
    /// A storage that cannot tell <see cref="Version"/> exactly, and so changes it often, gives a steadier one here.
    /// </summary>
    public virtual object LayoutVersion => Version;

    /// <summary>Whether this view never loses its version.</summary>
    public virtual bool IsStable => false;

    /// <summary>Whether each read costs as much as reading from the start, so that the driver had better copy the value once.</summary>
    public virtual bool RescansOnRead => false;

    /// <summary>How many bytes are worth fetching at once while reads are sequential; 0 if small reads are as cheap.</summary>
    public virtual int ReadAhead => 0;

    /// <summary>Fills the whole buffer from a range inside the value. Gives false if the version is lost.</summary>
    public abstract ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io);

    /// <summary>Passes the whole value to the sink in order, in one pass. Gives false if the version is lost.</summary>
    public virtual async ValueTask<bool> TryCopyAsync(Action<ReadOnlySpan<byte>> sink, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(sink);
        int size = (int)Math.Min(Length, Math.Max(ReadAhead, 256 << 10));
        byte[] buffer = ArrayPool<byte>.Shared.Rent(size);
        try
        {
            for (long offset = 0; offset < Length; offset += size)
            {
                io.ThrowIfCancelled();
                Memory<byte> piece = buffer.AsMemory(0, (int)Math.Min(size, Length - offset));
                if (!await TryReadAsync(offset, piece, io).ConfigureAwait(false))
                    return false;
                sink(piece.Span);
            }

            return true;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>Lets go of what the view holds. It is called once, and does not throw on a closed or broken connection.</summary>
    public virtual ValueTask CloseAsync(IoMode io) => default;
}
