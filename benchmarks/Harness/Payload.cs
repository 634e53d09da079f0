using System.Security.Cryptography;
using System.Text;

namespace LobDriver.Benchmarks;

internal static class Payload
{
    public const int KiB = 1024;
    public const int MiB = 1024 * KiB;

    /// <summary>Bytes that no database can compress, like those of a photo or an archive.</summary>
    public static byte[] Incompressible(int length) => RandomNumberGenerator.GetBytes(length);

    /// <summary>Made-up words in random order, which compress about as well as prose.</summary>
    public static byte[] Compressible(int length)
    {
        var random = new Random(1);
        byte[][] words = [.. Enumerable.Range(0, 200).Select(_ => (byte[])[.. random.GetItems("etaoinshrdlu"u8, random.Next(3, 10)), (byte)' '])];
        using var text = new MemoryStream();
        while (text.Length < length)
            text.Write(words[random.Next(words.Length)]);
        return text.GetBuffer()[..length];
    }

    /// <summary>The same words with some letters of two and three bytes, about this many bytes in UTF-8. Each character is one UTF-16 unit.</summary>
    public static string Text(int bytes) =>
        Encoding.ASCII.GetString(Compressible(bytes / 12 * 11)).Replace('e', 'é').Replace("ta", "t中", StringComparison.Ordinal);
}
