using System.Text;

namespace LobDriver.Lobs;

/// <summary>The one place that decides how bytes from outside are text.</summary>
internal static class EncodingDetection
{
    public const int SampleSize = 1024;

    // UTF-32's mark begins with UTF-16's, so it is tried first.
    private static readonly Encoding[] Marked = [Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>A byte-order mark decides; else the named encoding; else UTF-8, unless the bytes look like unmarked UTF-16.</summary>
    public static (Encoding Encoding, int Preamble) Detect(ReadOnlySpan<byte> start, Encoding? named)
    {
        foreach (Encoding encoding in Marked.OrderByDescending(encoding => encoding.CodePage == named?.CodePage))
        {
            if (start.StartsWith(encoding.Preamble))
                return (encoding, encoding.Preamble.Length);
        }

        if (named is not null)
            return (named, 0);
        Span<int> zeros = [0, 0];
        for (int i = 0; i < start.Length; i++)
            zeros[i % 2] += start[i] == 0 ? 1 : 0;

        // In UTF-16 even text in other scripts has spaces and line ends, whose zero bytes all fall on one side.
        int most = Math.Max(zeros[0], zeros[1]);
        bool looksWide = start.Length % 2 == 0 && most >= 2 && most >= start.Length / 24 && Math.Min(zeros[0], zeros[1]) <= most / 8;
        return looksWide ? throw TextErrors.Unmarked(zeros[1] > zeros[0] ? "UTF-16 (little-endian)" : "UTF-16 (big-endian)") : (Encoding.UTF8, 0);
    }
}
