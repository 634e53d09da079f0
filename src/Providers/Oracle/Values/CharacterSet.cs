using System.Globalization;
using System.Text;

namespace LobDriver.Oracle;

/// <summary>The database's character set. Oracle would replace what that lacks without a word, so such text is refused.</summary>
internal sealed class CharacterSet(string name)
{
    private const int NoCodePage = 0;
    private const int ShiftJisPage = 932;
    private const int GbkPage = 936;
    private const int BeforeIso8859Pages = 28590;

    private readonly Encoding _encoding = EncodingOf(name);

    public bool IsUnicode { get; } = name is "AL32UTF8" or "UTF8";

    public bool Holds(ReadOnlySpan<char> text) => FirstUnheld(text) < 0;

    /// <summary>Checks a text that starts at a 0-based offset of its value.</summary>
    public void ThrowUnlessHeld(ReadOnlySpan<char> text, long offset)
    {
        if (FirstUnheld(text) is >= 0 and var at)
        {
            throw new LobDriverException(LobErrorCode.InvalidText, FormattableString.Invariant(
                $"The character at position {offset + at + 1} is not known to be in the database's character set, {name}. Use an NVARCHAR2 or NCLOB column, and bind it with SetNClob."));
        }
    }

    // Of a set that has no twin in .NET, only ASCII is certain.
    private static Encoding EncodingOf(string name)
    {
        int codePage = CodePageOf(name);
        Encoding? twin = codePage == NoCodePage ? null : CodePagesEncodingProvider.Instance.GetEncoding(codePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        Encoding builtIn = codePage == Encoding.Latin1.CodePage ? Encoding.Latin1 : Encoding.ASCII;
        return twin ?? Encoding.GetEncoding(builtIn.CodePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
    }

    private static int CodePageOf(string name)
    {
        if (name.Split("MSWIN") is [_, string windows] && int.TryParse(windows, CultureInfo.InvariantCulture, out int page))
            return page;
        if (name.Split("ISO8859P") is [_, string iso] && int.TryParse(iso, CultureInfo.InvariantCulture, out int part))
            return BeforeIso8859Pages + part;
        return name switch
        {
            "JA16SJIS" or "JA16SJISTILDE" => ShiftJisPage,
            "ZHS16GBK" => GbkPage,
            _ => NoCodePage,
        };
    }

    private int FirstUnheld(ReadOnlySpan<char> text)
    {
        try
        {
            _ = IsUnicode ? 0 : _encoding.GetByteCount(text);
            return -1;
        }
        catch (EncoderFallbackException lacking)
        {
            return lacking.Index;
        }
    }
}
