using System.Runtime.InteropServices;

namespace LobDriver.Oracle;

/// <summary>A range in the units that Oracle counts: bytes, or for text UTF-16 units. The driver counts bytes, two to such a unit.</summary>
/// <param name="Start">The 0-based first unit.</param>
/// <param name="Count">The number of units.</param>
internal readonly record struct UnitRange(long Start, int Count)
{
    public const int MostWidening = 2;

    private const char Replacement = '\uFFFD';

    /// <summary>The 1-based offset that DBMS_LOB takes.</summary>
    public long Position => Start + 1;

    public long End => Start + Count;

    /// <summary>The units that hold a range of bytes.</summary>
    public static UnitRange Covering(long offset, int count, int unitSize) =>
        new(offset / unitSize, count == 0 ? 0 : (int)(((offset + count + unitSize - 1) / unitSize) - (offset / unitSize)));

    /// <summary>How many bytes of UTF-16 text come before a first half of a pair at its end.</summary>
    public static int WholeCharacters(ReadOnlySpan<byte> text) =>
        MemoryMarshal.Cast<byte, char>(text) is [.., char last] && char.IsHighSurrogate(last) ? text.Length - sizeof(char) : text.Length;

    /// <summary>The part of it that lies inside a value.</summary>
    public UnitRange Within(long length) => this with { Count = (int)Math.Clamp(length - Start, 0, Count) };

    /// <summary>The range itself, and then those a little wider. One of them has neither end inside a surrogate pair.</summary>
    public IEnumerable<UnitRange> Widenings(long length)
    {
        (long start, long end) = (Start, End);
        return (from before in Enumerable.Range(0, MostWidening + 1)
                from after in Enumerable.Range(0, MostWidening + 1)
                orderby before + after
                let first = Math.Max(0, start - before)
                select new UnitRange(first, (int)(Math.Min(length, end + after) - first))).Distinct();
    }

    /// <summary>Whether the text read for this range is right for a part of it. Half of a pair, at either end, may have come as U+FFFD.</summary>
    public bool Proves(UnitRange part, ReadOnlySpan<char> text, long length) =>
        part.Count == 0 || ((Start < part.Start || Start == 0 || text[0] != Replacement) && (End > part.End || End == length || text[Count - 1] != Replacement));
}
