using System.Runtime.CompilerServices;
using System.Text;

namespace LobDriver.Conformance;

/// <summary>Latin-1 under a code page of its own, which counts the bytes that it and its clones decode.</summary>
internal sealed class CountingLatin1() : Encoding(Interlocked.Increment(ref lastCodePage))
{
    private static int lastCodePage = 60_000;

    private readonly StrongBox<long> decoded = new();

    public long BytesDecoded => decoded.Value;

    public override bool IsSingleByte => true;

    public override int GetByteCount(char[] chars, int index, int count) => count;

    public override int GetBytes(char[] chars, int charIndex, int charCount, byte[] bytes, int byteIndex) => Latin1.GetBytes(chars, charIndex, charCount, bytes, byteIndex);

    public override int GetCharCount(byte[] bytes, int index, int count)
    {
        decoded.Value += count;
        return count;
    }

    public override int GetChars(byte[] bytes, int byteIndex, int byteCount, char[] chars, int charIndex) =>
        Latin1.GetChars(bytes, byteIndex, GetCharCount(bytes, byteIndex, byteCount), chars, charIndex);

    public override int GetMaxByteCount(int charCount) => charCount;

    public override int GetMaxCharCount(int byteCount) => byteCount;
}
