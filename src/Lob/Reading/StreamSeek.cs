namespace LobDriver.Lobs;

internal static class StreamSeek
{
    public static long Resolve(long offset, SeekOrigin origin, long position, long length)
    {
        Int128 target = offset + origin switch
        {
            SeekOrigin.Begin => Int128.Zero,
            SeekOrigin.Current => position,
            SeekOrigin.End => length,
            _ => throw new ArgumentOutOfRangeException(nameof(origin)),
        };
        return target < 0 ? throw new IOException("The position would lie before the start of the stream.")
            : target > long.MaxValue ? throw new ArgumentOutOfRangeException(nameof(offset))
            : (long)target;
    }
}
