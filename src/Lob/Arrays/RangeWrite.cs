using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>One write of an array call. Its data has a known length, and is all at hand.</summary>
internal readonly record struct RangeWrite<T>(Locator<T> Lob, long Offset, LobSource<T> Data)
    where T : unmanaged
{
    public Edit<T> Edit => Edit<T>.Overwrite(Offset, Data);

    /// <summary>How many of the value's first bytes are needed to shape the change.</summary>
    public long Reach => Lob.Content.BytesNeeded(Offset, Data.Length!.Value, overwrites: true).Count;
}
