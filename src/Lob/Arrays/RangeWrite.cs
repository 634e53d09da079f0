using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>One write of an array call. Its data has a known length, and is all at hand.</summary>
internal readonly record struct RangeWrite<T>(Locator<T> Lob, long Offset, LobSource<T> Data)
    where T : unmanaged;
