namespace LobDriver.Lobs;

/// <summary>A result set's position.</summary>
internal interface IRowPosition
{
    /// <summary>Changes whenever the result set leaves a row.</summary>
    long Visit { get; }
}

/// <summary>What came with a row. It holds while the result set is on that row and the connection has changed nothing.</summary>
/// <param name="Length">The value's length in bytes.</param>
/// <param name="Head">Its first bytes, possibly all.</param>
/// <param name="Cursor">The result set.</param>
/// <param name="Visit">The result set's visit to the row.</param>
/// <param name="Epoch">The host's epoch when the query ran.</param>
internal readonly record struct Prefetch(long Length, ReadOnlyMemory<byte> Head, IRowPosition? Cursor, long Visit, long Epoch)
{
    public bool HoldsOn(LobHost host) => Cursor?.Visit == Visit && host.Epoch == Epoch;
}
