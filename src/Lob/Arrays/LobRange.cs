namespace LobDriver.Lobs;

/// <summary>One range of a piecewise array call, in the LOB's own units.</summary>
internal readonly record struct LobRange<T>(Locator<T> Lob, long Offset, long Count)
    where T : unmanaged;
