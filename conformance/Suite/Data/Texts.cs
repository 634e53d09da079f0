using System.Buffers;
using System.Text;

namespace LobDriver.Conformance;

/// <summary>Repeatable texts, and what changes make of them.</summary>
internal static class Texts
{
    public const string Emoji = "😀";

    /// <summary>The halves of <see cref="Emoji"/>.</summary>
    public const string High = "\uD83D", Low = "\uDE00";

    /// <summary>Characters of one to three bytes in UTF-8, with a combining mark. The text can be cut anywhere.</summary>
    public static string Prose(int length, int seed = 0) => Draw(length, seed, "abcde \né中\u0301");

    /// <summary>Like <see cref="Prose"/>, with surrogate pairs, and NULs if asked for.</summary>
    public static string Mixed(int length, int seed = 0, bool nuls = false) => Draw(length, seed, $"abcde \r\né中\u0301{High}{(nuls ? "\0" : "")}");

    /// <summary>A text drawn from the alphabet, in which <see cref="High"/> stands for a whole emoji.</summary>
    public static string Draw(int length, int seed, string alphabet) => string.Create(length, Noise(length, seed), (text, noise) =>
    {
        for (var at = 0; at < text.Length; at++)
        {
            text[at] = alphabet[noise[at] % alphabet.Length];
            if (text[at] == High[0])
                _ = ++at < text.Length ? text[at] = (char)(Low[0] + (noise[at] % 64)) : text[at - 1] = 'z';
        }
    });

    public static Encoding CodePage(int number) => CodePagesEncodingProvider.Instance.GetEncoding(number)!;

    /// <summary>The text as a file holds it: after the encoding's byte-order mark, if it has one.</summary>
    public static byte[] Saved(this Encoding encoding, string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];

    /// <summary>What a read at a 1-based position finds.</summary>
    public static string Part(this string value, int position, int length) =>
        value[Math.Min(position - 1, value.Length)..Math.Min(position - 1 + length, value.Length)];

    /// <summary>What replacing a range at a 1-based position makes of a value.</summary>
    public static string Spliced(this string value, int position, int removed, string inserted, char filler = ' ') =>
        position > value.Length && inserted.Length == 0 ? value : value.Part(1, position - 1).PadRight(position - 1, filler) + inserted + value.Part(position + removed, value.Length);

    public static string Overwritten(this string value, int position, string text, char filler = ' ') => value.Spliced(position, text.Length, text, filler);

    /// <summary>The 1-based position of the first half of a pair that stands alone, or null if the text is well formed.</summary>
    public static int? LoneHalf(this string text) =>
        System.Text.Unicode.Utf8.FromUtf16(text, GC.AllocateUninitializedArray<byte>(text.Length * 3), out var read, out _, replaceInvalidSequences: false) == OperationStatus.Done ? null : read + 1;
}
