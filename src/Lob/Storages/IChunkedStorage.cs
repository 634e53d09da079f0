using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A storage whose values can share content. Its text is UTF-16, and it fills a gap in that with spaces itself.</summary>
internal interface IChunkedStorage
{
    /// <summary>Makes the value a copy of another without moving data, if that is what copying the whole source over its start would give.</summary>
    /// <param name="source">A storage of the same connection and kind.</param>
    /// <param name="appends">Whether the copy goes to the end instead.</param>
    /// <param name="maxLength">The most bytes to take.</param>
    /// <param name="io">The I/O mode.</param>
    /// <returns>The bytes copied, or null with nothing changed.</returns>
    ValueTask<long?> TryShareAsync(LobStorage source, bool appends, long maxLength, IoMode io);
}
