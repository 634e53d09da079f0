using System.Security.Cryptography;
using LobDriver.Providers;

namespace LobDriver.ChunkFormat;

/// <summary>Makes the numbers that name LOBs, chunks and columns, without asking the database.</summary>
internal static class ChunkNumbers
{
    private const int BitsInLong = 64;

    // A LOB's number is the time in milliseconds, and then these random bits.
    private const int LobRandomBits = 20;

    // A chunk's number has its height in the top bits, then the text bit, then a serial that starts at random. One spare bit takes its carry.
    private const int HeightShift = ChunkTables.TextBit + 1;
    private const int SerialBits = ChunkTables.TextBit - 1;

    // Such an id is exact as a double too.
    private const int ColumnIdBits = 52;

    /// <summary>Those of one moment are close, which keeps the indexes compact.</summary>
    public static long NewLob() => (DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() << LobRandomBits) | RandomOdd(LobRandomBits);

    public static long NewSerial() => RandomOdd(SerialBits);

    public static long NewColumnId() => RandomOdd(ColumnIdBits);

    /// <summary>The height leads the number, so that the counts which an edit changes together lie together.</summary>
    public static long OfNode(int height, bool isText, long serial)
    {
        long textFlag = isText ? 1L << ChunkTables.TextBit : 0;
        return ((long)height << HeightShift) | textFlag | serial;
    }

    // An odd number is never the zero that marks a gap.
    private static long RandomOdd(int bits)
    {
        long random = BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long)));
        return (random >>> (BitsInLong - bits)) | 1;
    }
}
