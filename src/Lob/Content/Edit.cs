using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A change, in the LOB's own units.</summary>
/// <param name="Offset">Where it starts, or null for the end.</param>
/// <param name="Remove">How much it replaces, as far as there is that much; null for as much as the data is long.</param>
/// <param name="Data">What takes its place.</param>
internal readonly record struct Edit<T>(long? Offset, long? Remove, LobSource<T> Data)
    where T : unmanaged
{
    public Removal Removal { get; init; }

    /// <summary>Whether the unit after the data is about to be overwritten too, so that half of a pair there may become a space meanwhile.</summary>
    public bool IsContinued { get; init; }

    public static Edit<T> Overwrite(long? offset, LobSource<T> data) => new(offset, null, data);

    /// <summary>Whether an offset past the end is reached by filling. That is refused for a truncation, and pointless with no data.</summary>
    public bool FillsGap(long length, bool hasData)
    {
        if (Removal == Removal.Truncate)
        {
            throw new ArgumentOutOfRangeException(nameof(length), FormattableString.Invariant(
                $"The value is only {length} long, so it cannot be truncated to {Offset}. Use Resize to grow it."));
        }

        return hasData || Removal == Removal.Resize;
    }
}
