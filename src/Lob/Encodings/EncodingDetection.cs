using System.Buffers.Binary;
using System.Text;

namespace LobDriver.Lobs;

/// <summary>The one place that decides how bytes from outside are text.</summary>
internal static class EncodingDetection
{
    public const int SampleSize = 1024;

    private const int LastCodePoint = 0x10FFFF;
    private const int Utf32Bytes = 4;
    private const byte Escape = 0x1B;

    // Unmarked UTF-16 shows in the bytes on the high side of each unit. The shares are of the whole sample, as one in so many.
    private const int ControlShare = 4;
    private const int ZeroShare = 24;
    private const int MinZeros = 2;
    private const int HighZerosPerLowZero = 8;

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

        if (named is not null)
            return (named, 0);
        string? wide = LooksLikeUtf32(start) ?? LooksLikeUtf16(start);
        if (wide is not null)
            throw TextErrors.Unmarked(wide);
        return (Encoding.UTF8, 0);
    }

    private static string? LooksLikeUtf32(ReadOnlySpan<byte> start)
    {
        if (start.IsEmpty || start.Length % Utf32Bytes != 0)
            return null;
        bool little = true;
        bool big = true;
        for (int i = 0; (little || big) && i < start.Length; i += Utf32Bytes)
        {
            little &= BinaryPrimitives.ReadInt32LittleEndian(start[i..]) is > 0 and <= LastCodePoint;
            big &= BinaryPrimitives.ReadInt32BigEndian(start[i..]) is > 0 and <= LastCodePoint;
        }

        return little || big ? Name("UTF-32", little) : null;
    }

    private static string? LooksLikeUtf16(ReadOnlySpan<byte> start)
    {
        if (start.Length % sizeof(char) != 0)
            return null;
        Span<int> zeros = [0, 0];
        Span<int> controls = [0, 0];
        for (int i = 0; i < start.Length; i++)
        {
            int side = i % sizeof(char);
            if (start[i] == 0)
                zeros[side]++;
            if (IsUnusualControl(start[i]))
                controls[side]++;
        }

        // In most alphabets the high byte of a letter is a control code. Text in other scripts still has spaces and line ends, whose high byte is zero.
        for (int high = 0; high < sizeof(char); high++)
        {
            int low = 1 - high;
            bool isAlphabet = controls[high] > Math.Max(controls[low], start.Length / ControlShare);
            bool hasManyZeros = zeros[high] >= Math.Max(MinZeros, start.Length / ZeroShare);
            bool zerosAreOneSided = zeros[low] <= zeros[high] / HighZerosPerLowZero;
            if (isAlphabet || (hasManyZeros && zerosAreOneSided))
                return Name("UTF-16", isLittleEndian: high == 1);
        }

        return null;
    }

    private static bool IsUnusualControl(byte value) => value < ' ' && value is not ((byte)'\t' or (byte)'\n' or (byte)'\r' or Escape);

    private static string Name(string encoding, bool isLittleEndian) => $"{encoding} ({(isLittleEndian ? "little" : "big")}-endian)";
}
