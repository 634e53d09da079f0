namespace LobDriver.Lobs;

/// <summary>Keeps the two halves of a surrogate pair together where text is cut into pieces.</summary>
internal static class Surrogates
{
    public const int PairLength = 2;

    /// <summary>The length without a last unit that is the first half of a pair. Bytes are always whole.</summary>
    public static int WholeLength<T>(ReadOnlySpan<T> units)
        where T : unmanaged => units is [.., char last] && char.IsHighSurrogate(last) ? units.Length - 1 : units.Length;
}
