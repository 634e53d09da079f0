namespace LobDriver.Lobs;

/// <summary>Where an offset falls in the bytes.</summary>
/// <param name="Place">The boundary at the offset; or the end of the text; or, inside a pair, the start of that pair.</param>
/// <param name="Pair">The surrogate pair that the offset is inside, if it is.</param>
/// <param name="PairBytes">That pair's length in bytes.</param>
internal readonly record struct TextSeek(TextPlace Place, string? Pair = null, int PairBytes = 0)
{
    public long Offset => Place.Chars + (Pair is null ? 0 : 1);

    /// <summary>The first boundary at or after the offset.</summary>
    public TextPlace After => Pair is null ? Place : new TextPlace(Place.Chars + Surrogates.PairLength, Place.Bytes + PairBytes);
}
