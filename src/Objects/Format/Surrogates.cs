namespace LobDriver.Objects;

/// <summary>Finds text that UTF-8 cannot hold.</summary>
internal static class Surrogates
{
    private const char First = '\uD800';
    private const char Last = '\uDFFF';

    /// <summary>Gives the index of the first half of a pair that lacks its other half, or -1.</summary>
    public static int FindHalfPair(ReadOnlySpan<char> text)
    {
        int at = 0;
        while (text[at..].IndexOfAnyInRange(First, Last) is >= 0 and var distance)
        {
            at += distance;
            if (at + 1 == text.Length || !char.IsSurrogatePair(text[at], text[at + 1]))
                return at;
            at += 2;
        }

        return -1;
    }
}
