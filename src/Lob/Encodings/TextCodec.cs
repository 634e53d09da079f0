using System.Buffers;
using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Text;

namespace LobDriver.Lobs;

/// <summary>A strict encoding in which any run of whole characters can be decoded by itself.</summary>
internal sealed class TextCodec
{
    private const int LongestCharacter = 4;
    private const int LongestUtf8Unit = 3;

    // More than any text has, and few enough that their bytes can be added to an offset.
    private const long MaxUnits = Positions.Far / LongestCharacter;

    private const int FirstIso2022Page = 50220;
    private const int LastEbcdicPage = 50939;
    private const int HzPage = 52936;
    private const int FirstIsciiPage = 57002;
    private const int LastIsciiPage = 57011;
    private const int Utf7Page = 65000;

    private static readonly ConcurrentDictionary<int, TextCodec> Known = new();

    private TextCodec(Encoding encoding)
    {
        Strict = encoding.CodePage == Encoding.UTF8.CodePage ? new UTF8Encoding(false, throwOnInvalidBytes: true) : WithFallbacks(encoding);
        IsUtf16 = encoding is UnicodeEncoding;
    }

    public Encoding Strict { get; }

    /// <summary>Whether each unit is two bytes, so that positions need no index.</summary>
    public bool IsUtf16 { get; }

    private int MaxBytesPerUnit => Strict switch
    {
        UnicodeEncoding => sizeof(char),
        UTF8Encoding => LongestUtf8Unit,
        _ => LongestCharacter,
    };

    public static TextCodec For(Encoding encoding) => Known.GetOrAdd(encoding.CodePage, static (_, given) => new TextCodec(given), encoding);

    /// <summary>Whether escape sequences change what later bytes mean, as in ISO 2022, HZ, ISCII, UTF-7 and multi-byte EBCDIC.</summary>
    public static bool IsStateful(Encoding encoding) => encoding.CodePage switch
    {
        >= FirstIso2022Page and <= LastEbcdicPage => true,
        >= FirstIsciiPage and <= LastIsciiPage => true,
        HzPage or Utf7Page => true,
        _ => false,
    };

    /// <summary>A copy that throws unless given another fallback. A code page's encoder or decoder ignores a fallback that is set on itself.</summary>
    public static Encoding WithFallbacks(Encoding encoding, EncoderFallback? encoder = null, DecoderFallback? decoder = null)
    {
        var copy = (Encoding)encoding.Clone();
        copy.EncoderFallback = encoder ?? EncoderFallback.ExceptionFallback;
        copy.DecoderFallback = decoder ?? DecoderFallback.ExceptionFallback;
        return copy;
    }

    /// <summary>Enough bytes for this many units, and for the rest of a pair that they end in.</summary>
    public long MaxBytes(long units) => (Math.Min(units + 1, MaxUnits) * MaxBytesPerUnit) + LongestCharacter;

    /// <summary>The length without a last character that is cut short. Invalid bytes count, so that decoding reports them.</summary>
    public int WholeLength(ReadOnlySpan<byte> bytes)
    {
        if (IsUtf16)
            return WholeUtf16Length(bytes);
        if (Strict.IsSingleByte)
            return bytes.Length;
        return Strict is UTF8Encoding ? WholeUtf8Length(bytes) : LongestValidLength(bytes);
    }

    /// <summary>Where invalid bytes begin. UTF-16's decoder reports a lone first half of a pair at the unit after it.</summary>
    public int IndexOf(DecoderFallbackException invalid, ReadOnlySpan<byte> bytes) =>
        IsUtf16 && FollowsFirstHalf(bytes, invalid.Index) ? invalid.Index - sizeof(char) : Math.Max(0, invalid.Index);

    public char UnitAt(ReadOnlySpan<byte> utf16, int at)
    {
        bool isLittleEndian = Strict.CodePage == Encoding.Unicode.CodePage;
        return (char)(isLittleEndian ? BinaryPrimitives.ReadUInt16LittleEndian(utf16[at..]) : BinaryPrimitives.ReadUInt16BigEndian(utf16[at..]));
    }

    private static int WholeUtf8Length(ReadOnlySpan<byte> bytes)
    {
        for (int cut = 1; cut < LongestCharacter && cut <= bytes.Length; cut++)
        {
            if (Rune.DecodeFromUtf8(bytes[^cut..], out _, out _) == OperationStatus.NeedMoreData)
                return bytes.Length - cut;
        }

        return bytes.Length;
    }

    private int WholeUtf16Length(ReadOnlySpan<byte> bytes)
    {
        int wholeUnits = bytes.Length - (bytes.Length % sizeof(char));
        return FollowsFirstHalf(bytes, wholeUnits) ? wholeUnits - sizeof(char) : wholeUnits;
    }

    // Other encodings do not show where a character starts, so each possible end is tried.
    private int LongestValidLength(ReadOnlySpan<byte> bytes)
    {
        for (int cut = 0; cut < LongestCharacter && cut <= bytes.Length; cut++)
        {
            if (IsValid(bytes[..^cut]))
                return bytes.Length - cut;
        }

        return bytes.Length;
    }

    private bool FollowsFirstHalf(ReadOnlySpan<byte> utf16, int at) => at >= sizeof(char) && char.IsHighSurrogate(UnitAt(utf16, at - sizeof(char)));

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
