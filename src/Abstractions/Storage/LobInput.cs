using System.Text;

namespace LobDriver.Providers;

/// <summary>A stream, reader or LOB bound as a parameter.</summary>
public abstract class LobInput
{
    /// <summary>Whether the value is text.</summary>
    public abstract bool IsText { get; }

    /// <summary>Whether the text is meant for a national character type, where the database has one.</summary>
    public virtual bool IsNational => false;

    /// <summary>Starts reading the value, once in an execution. The driver closes the source when the execution ends.</summary>
    /// <param name="textEncoding">The encoding in which text is to arrive.</param>
    /// <param name="allowNul">Whether text may hold NUL characters.</param>
    /// <param name="io">The I/O mode.</param>
    public abstract ValueTask<LobSource<byte>> OpenAsync(Encoding textEncoding, bool allowNul, IoMode io);
}
