namespace LobDriver.Lobs;

/// <summary>The checked arguments of a transfer, as 0-based offsets.</summary>
internal readonly struct TransferRange(long? length, long position, long sourcePosition)
{
    public long Count { get; } = Positions.Count(length);

    public long Offset { get; } = Positions.Offset(position);

    public long SourceOffset { get; } = Positions.Offset(sourcePosition);
}
