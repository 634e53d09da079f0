using System.Text;

namespace LobDriver.Conformance;

/// <summary>A text file as some program saves it.</summary>
/// <param name="Encoding">What writes the file, after its byte-order mark if it has one.</param>
/// <param name="Text">The content, with line ends of every kind.</param>
/// <param name="Named">What the reader says the encoding is.</param>
internal sealed record SavedText(Encoding Encoding, string Text, Encoding? Named = null)
{
    private const string Unicode = "naïve;中文\r\n😀😁 e\u0301\n\uFEFF€\rend\r\n";

    public static Dictionary<string, SavedText> All { get; } = new()
    {
        ["UTF-8"] = new(new UTF8Encoding(false), Unicode),
        ["UTF-8 with a mark"] = new(Encoding.UTF8, Unicode),
        ["UTF-8 with a mark, misnamed"] = new(Encoding.UTF8, Unicode, Encoding.Latin1),
        ["UTF-16 with a mark"] = new(Encoding.Unicode, Unicode),
        ["UTF-16BE with a mark"] = new(Encoding.BigEndianUnicode, Unicode),
        ["UTF-32 with a mark"] = new(Encoding.UTF32, Unicode),
        ["UTF-16"] = Unmarked(new UnicodeEncoding(false, false), Unicode),
        ["UTF-16BE"] = Unmarked(new UnicodeEncoding(true, false), Unicode),
        ["Windows-1252"] = Unmarked(CodePage(1252), "naïve;“€”\r\nœ\nß\rend\r\n"),
        ["Shift JIS"] = Unmarked(CodePage(932), "表計算;ｶﾅ\r\nソ\\\n能\rend\r\n"),
        ["GB18030"] = Unmarked(CodePage(54936), Unicode),
    };

    public byte[] Bytes => Encoding.Saved(Text);

    private static SavedText Unmarked(Encoding encoding, string text) => new(encoding, text, encoding);
}
