using System.Runtime.InteropServices;
using System.Text;

namespace LobDriver.Conformance;

/// <summary>Repeatable test values.</summary>
internal static class Payload
{
    public const int KiB = 1024;
    public const int MiB = 1024 * KiB;

    /// <summary>A length that comes with the row.</summary>
    public const int Small = 100;

    /// <summary>A length above the default prefetch size.</summary>
    public const int Medium = 20_000;

    /// <summary>A length that is streamed rather than sent whole.</summary>
    public const int Large = 300_007;

    /// <summary>A length that outgrows the buffers of streams and searches.</summary>
    public const int VeryLarge = MiB + 100_003;

    /// <summary>A length above the default spill threshold.</summary>
    public const int Huge = (4 * MiB) + 70_001;

    /// <summary>Bytes that do not compress, and differ from seed to seed.</summary>
    public static byte[] Noise(int length, long seed = 0)
    {
        var words = new ulong[(length + 7) / 8];
        unchecked
        {
            var state = (ulong)seed * 0xD1342543DE82EF95;
            for (var i = 0; i < words.Length; i++)
            {
                state += 0x9E3779B97F4A7C15;
                var word = (state ^ (state >> 32)) * 0xD6E8FEB86659FD93;
                words[i] = word ^ (word >> 29);
            }
        }

        return MemoryMarshal.AsBytes(words.AsSpan())[..length].ToArray();
    }

    /// <summary>Bytes that a database will compress. The period is prime, so a misplaced buffer still shows.</summary>
    public static byte[] Repetitive(int length, long seed = 0)
    {
        var period = Noise(251, seed);
        var value = new byte[length];
        for (var offset = 0; offset < length; offset += period.Length)
            period.AsSpan(0, Math.Min(period.Length, length - offset)).CopyTo(value.AsSpan(offset));
        return value;
    }

    public static byte[] Ascii(string text) => Encoding.ASCII.GetBytes(text);

    /// <summary>What a write at a 1-based position makes of a value.</summary>
    public static byte[] Patched(byte[] value, int position, byte[] patch)
    {
        var result = new byte[Math.Max(value.Length, position - 1 + patch.Length)];
        value.CopyTo(result, 0);
        patch.CopyTo(result, position - 1);
        return result;
    }

    /// <summary>What a read at a 1-based position finds in a value.</summary>
    public static byte[] Slice(byte[] value, int position, int length) =>
        value[Math.Min(position - 1, value.Length)..Math.Min(position - 1 + length, value.Length)];
}
