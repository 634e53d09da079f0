using LobDriver.Providers;

namespace LobDriver.Lobs;

internal enum Removal
{
    /// <summary>What follows the range moves up.</summary>
    Cut,

    /// <summary>The range is filled.</summary>
    Erase,

    /// <summary>An offset past the end is refused.</summary>
    Truncate,

    /// <summary>An offset past the end grows the value.</summary>
    Resize,
}

/// <summary>A change, to be shaped once the locked value's length is known.</summary>
/// <param name="Offset">Where it starts, or null for the end.</param>
/// <param name="Remove">How much it replaces, as far as there is that much.</param>
/// <param name="Data">What takes its place.</param>
internal readonly record struct Edit<T>(long? Offset, long Remove, LobSource<T> Data)
    where T : unmanaged
{
    public Removal Removal { get; init; }

    public static T Filler => typeof(T) == typeof(char) ? (T)(object)' ' : default;

    public static Edit<T> Overwrite(long offset, LobSource<T> data) => new(offset, data.Length!.Value, data);

    /// <summary>Gives the change, or null if there is nothing to do.</summary>
    public (LobSplice Splice, LobSource<T> Data)? Shape(long length)
    {
        long offset = Offset ?? length;
        if (Removal == Removal.Truncate && offset > length)
            throw new ArgumentOutOfRangeException(nameof(length), FormattableString.Invariant($"The value is only {length} long, so it cannot be truncated to {offset}. Use Resize to grow it."));
        long removed = Positions.Overlap(offset, Remove, length);
        LobSource<T> data = Removal == Removal.Erase ? new FillSource<T>(removed, Filler) : Data;
        var splice = new LobSplice(length, offset, removed, data.Length!.Value);
        return splice.Removed > 0 || splice.Inserted > 0 || (Removal == Removal.Resize && splice.Gap > 0) ? (splice, data) : null;
    }
}
