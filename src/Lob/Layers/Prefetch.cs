namespace LobDriver.Lobs;

/// <summary>
/// What came with a row: the value's length, and its first bytes or all of them. Each answers one call, while the result set
/// is on that row and the connection has changed nothing. Once the database has been asked, neither does.
/// </summary>
internal struct Prefetch(long length, byte[] head, IRowPosition cursor)
{
    private readonly long _visit = cursor.Visit;
    private IRowPosition? _cursor = cursor;
    private bool _lengthTaken;
    private bool _headTaken;

    private readonly bool IsCurrent => _cursor?.Visit == _visit && _cursor.IsFresh;

    public bool TryTakeLength(out long taken)
    {
        taken = length;
        return Take(ref _lengthTaken, available: true);
    }

    public bool TryTakeWhole(out byte[] whole)
    {
        whole = head;
        return Take(ref _headTaken, head?.Length == length);
    }

    public bool TryRead(long offset, Span<byte> buffer, out int count)
    {
        count = (int)Positions.Overlap(offset, buffer.Length, length);
        if (!Take(ref _headTaken, offset + count <= head?.Length))
            return false;
        head.AsSpan((int)offset, count).CopyTo(buffer);
        return true;
    }

    private bool Take(ref bool taken, bool available)
    {
        if (taken || !available || !IsCurrent)
            _cursor = null;
        taken = true;
        return _cursor is not null;
    }
}
