using System.Text;
using static System.FormattableString;

namespace LobDriver.Lobs;

/// <summary>Errors about text. They take 0-based offsets, name 1-based positions, and never quote the text.</summary>
internal static class TextErrors
{
    public static LobDriverException InvalidStored(string description, Encoding encoding, long offset) =>
        Invalid(Invariant($"The bytes of {description} are not valid {encoding.WebName} at byte position {offset + 1} (offset {offset}). Name the encoding that they are in, or read them as a Blob."));

    public static LobDriverException InvalidSource(Encoding encoding, long offset) =>
        Invalid(Invariant($"The source is not valid {encoding.WebName} at byte position {offset + 1} (offset {offset}). Name the encoding that it is in, or ask for replacement."));

    public static LobDriverException Unmarked(string encoding) =>
        Invalid($"The text looks like {encoding} without a byte-order mark. Name that encoding, or name UTF-8 if its NUL and control characters are meant.");

    public static LobDriverException HalfPair(long offset, string where = "") =>
        Invalid(Invariant($"The text would have half of a surrogate pair at position {offset + 1}{where}. Write, keep or remove both halves."));

    public static LobDriverException Nul(long offset, string where) =>
        Invalid(Invariant($"The text has a NUL character at position {offset + 1}{where}, which this storage cannot hold. Remove it, or store the value as bytes."));

    public static LobDriverException Unencodable(Encoding encoding, long offset, string where = "") =>
        Invalid(Invariant($"The character at position {offset + 1}{where} does not exist in {encoding.WebName}. Use a Unicode encoding."));

    /// <summary>Gives the index of the first half of a pair that lacks its other half, or -1.</summary>
    public static int FindHalfPair(ReadOnlySpan<char> text)
    {
        int at = 0;
        while (true)
        {
            int next = text[at..].IndexOfAnyInRange('\uD800', '\uDFFF');
            if (next < 0)
                return -1;
            at += next;
            if (at + 1 == text.Length || !char.IsSurrogatePair(text[at], text[at + 1]))
                return at;
            at += Surrogates.PairLength;
        }
    }

    private static LobDriverException Invalid(string message) => new(LobErrorCode.InvalidText, message);
}
