using System.Buffers;
using System.Collections.Concurrent;
using System.Text;

namespace LobDriver.Lobs;

/// <summary>A strict encoding in which any run of whole characters can be decoded by itself.</summary>
internal sealed class TextCodec
{
    private const int LongestCharacter = 4;

    private static readonly ConcurrentDictionary<int, TextCodec> Known = new();

    private TextCodec(Encoding encoding)
    {
        Strict = encoding.CodePage == Encoding.UTF8.CodePage ? new UTF8Encoding(false, throwOnInvalidBytes: true) : WithFallbacks(encoding);
        IsUtf16 = encoding is UnicodeEncoding;
    }

    public Encoding Strict { get; }

    /// <summary>Whether each unit is two bytes, so that positions need no index.</summary>
    public bool IsUtf16 { get; }

    public static TextCodec For(Encoding encoding) => Known.GetOrAdd(encoding.CodePage, static (_, given) => new TextCodec(given), encoding);

    /// <summary>Whether escape sequences change what later bytes mean, as in ISO 2022, HZ, ISCII, UTF-7 and multi-byte EBCDIC.</summary>
    public static bool IsStateful(Encoding encoding) => encoding.CodePage is (>= 50220 and <= 50939) or 52936 or (>= 57002 and <= 57011) or 65000;

    /// <summary>A copy that throws unless given another fallback. A code page's encoder or decoder ignores a fallback that is set on itself.</summary>
    public static Encoding WithFallbacks(Encoding encoding, EncoderFallback? encoder = null, DecoderFallback? decoder = null)
    {
        var copy = (Encoding)encoding.Clone();
        copy.EncoderFallback = encoder ?? EncoderFallback.ExceptionFallback;
        copy.DecoderFallback = decoder ?? DecoderFallback.ExceptionFallback;
        return copy;
    }

    /// <summary>Enough bytes for this many units, and for the rest of a pair that they end in.</summary>
    public long MaxBytes(long units) => Math.Min(units + 1, long.MaxValue / 16) * (IsUtf16 ? 2 : Strict is UTF8Encoding ? 3 : LongestCharacter) + LongestCharacter;

    /// <summary>The length without a last character that is cut short. Invalid bytes count, so that decoding reports them.</summary>
    public int WholeLength(ReadOnlySpan<byte> bytes)
    {
        if (IsUtf16)
            return bytes.Length >= 2 && char.IsHighSurrogate(UnitAt(bytes, (bytes.Length & ~1) - 2)) ? (bytes.Length & ~1) - 2 : bytes.Length & ~1;
        if (Strict.IsSingleByte)
            return bytes.Length;
        for (int cut = Strict is UTF8Encoding ? 1 : 0; cut < LongestCharacter && cut <= bytes.Length; cut++)
        {
            if (Strict is UTF8Encoding ? Rune.DecodeFromUtf8(bytes[^cut..], out _, out _) == OperationStatus.NeedMoreData : IsValid(bytes[..^cut]))
                return bytes.Length - cut;
        }

        return bytes.Length;
    }

    /// <summary>Where invalid bytes begin. UTF-16's decoder reports a lone first half of a pair at the unit after it.</summary>
    public int IndexOf(DecoderFallbackException invalid, ReadOnlySpan<byte> bytes) =>
        IsUtf16 && invalid.Index >= 2 && char.IsHighSurrogate(UnitAt(bytes, invalid.Index - 2)) ? invalid.Index - 2 : Math.Max(0, invalid.Index);

    public char UnitAt(ReadOnlySpan<byte> utf16, int at) =>
        Strict.CodePage == Encoding.Unicode.CodePage ? (char)(utf16[at] | (utf16[at + 1] << 8)) : (char)((utf16[at] << 8) | utf16[at + 1]);

    private bool IsValid(ReadOnlySpan<byte> bytes)
    {
        try
        {
            Strict.GetCharCount(bytes);
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }
}
