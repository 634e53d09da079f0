namespace LobDriver.Lobs;

/// <summary>One read of an array call, in the LOB's own units.</summary>
internal readonly record struct RangeRead<T>(Locator<T> Lob, long Offset, Memory<T> Target)
    where T : unmanaged;
