using System.Buffers.Binary;
using System.Text;

namespace LobDriver.Lobs;

/// <summary>The one place that decides how bytes from outside are text.</summary>
internal static class EncodingDetection
{
    public const int SampleSize = 1024;

    private const int LastCodePoint = 0x10FFFF;

    // UTF-32's mark begins with UTF-16's, so it is tried first.
    private static readonly Encoding[] Marked = [Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>A byte-order mark decides; else the named encoding; else UTF-8, unless the bytes look like unmarked UTF-16 or UTF-32.</summary>
    public static (Encoding Encoding, int Preamble) Detect(ReadOnlySpan<byte> start, Encoding? named)
    {
        foreach (Encoding encoding in Marked.OrderByDescending(encoding => encoding.CodePage == named?.CodePage))
        {
            if (start.StartsWith(encoding.Preamble))
                return (encoding, encoding.Preamble.Length);
        }

        return named is null && (LooksLikeUtf32(start) ?? LooksLikeUtf16(start)) is { } wide ? throw TextErrors.Unmarked(wide) : (named ?? Encoding.UTF8, 0);
    }

    private static string? LooksLikeUtf32(ReadOnlySpan<byte> start)
    {
        bool little = !start.IsEmpty && start.Length % 4 == 0, big = little;
        for (int i = 0; (little || big) && i < start.Length; i += 4)
        {
            little &= BinaryPrimitives.ReadInt32LittleEndian(start[i..]) is > 0 and <= LastCodePoint;
            big &= BinaryPrimitives.ReadInt32BigEndian(start[i..]) is > 0 and <= LastCodePoint;
        }

        return little || big ? Name("UTF-32", little) : null;
    }

    private static string? LooksLikeUtf16(ReadOnlySpan<byte> start)
    {
        Span<int> zeros = [0, 0], controls = [0, 0];
        for (int i = 0; i < start.Length; i++)
        {
            zeros[i % 2] += start[i] == 0 ? 1 : 0;
            controls[i % 2] += start[i] is < 0x20 and not (0x09 or 0x0A or 0x0D or 0x1B) ? 1 : 0;
        }

        // In most alphabets the high byte of a letter is a control code. Text in other scripts still has spaces and line ends, whose high byte is zero.
        for (int high = 0; high < 2 && start.Length % 2 == 0; high++)
        {
            bool isAlphabet = controls[high] > Math.Max(controls[1 - high], start.Length / 4);
            if (isAlphabet || (zeros[high] >= Math.Max(2, start.Length / 24) && zeros[1 - high] <= zeros[high] / 8))
                return Name("UTF-16", isLittleEndian: high == 1);
        }

        return null;
    }

    private static string Name(string encoding, bool isLittleEndian) => $"{encoding} ({(isLittleEndian ? "little" : "big")}-endian)";
}
