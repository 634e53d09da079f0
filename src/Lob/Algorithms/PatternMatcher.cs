namespace LobDriver.Lobs;

/// <summary>
/// Finds the nth match of a pattern in data that arrives in pieces, in linear time (Knuth, Morris and Pratt).
/// While nothing is partly matched, a vectorised search for a short prefix skips ahead.
/// </summary>
internal sealed class PatternMatcher<T>(ReadOnlyMemory<T> pattern, int occurrence)
    where T : unmanaged, IEquatable<T>
{
    // The vectorised search may compare this many units at each offset, so it must be a constant.
    private const int PrefixLength = 32;

    private readonly int[] _fallback = BuildFallback(pattern.Span);
    private int _matched;
    private int _remaining = occurrence;

    /// <summary>Gives the index in the piece just past the wanted match, or -1.</summary>
    public int Feed(ReadOnlySpan<T> piece)
    {
        ReadOnlySpan<T> wanted = pattern.Span;
        ReadOnlySpan<T> prefix = wanted[..Math.Min(wanted.Length, PrefixLength)];
        int matched = _matched;
        for (int at = 0; at < piece.Length;)
        {
            if (matched == 0 && piece.Length - at >= prefix.Length)
            {
                int found = piece[at..].IndexOf(prefix);
                if (found >= 0)
                {
                    at += found + prefix.Length;
                    matched = prefix.Length;
                }
                else
                {
                    // The last units may still begin a match that the next piece completes.
                    at = piece.Length - prefix.Length + 1;
                }
            }
            else
            {
                matched = Step(wanted, _fallback, matched, piece[at]);
                at++;
            }

            if (matched < wanted.Length)
                continue;
            _remaining--;
            if (_remaining == 0)
                return at;
            matched = _fallback[matched - 1];
        }

        _matched = matched;
        return -1;
    }

    private static int Step(ReadOnlySpan<T> wanted, int[] fallback, int matched, T next)
    {
        while (matched > 0 && !wanted[matched].Equals(next))
            matched = fallback[matched - 1];
        return wanted[matched].Equals(next) ? matched + 1 : 0;
    }

    private static int[] BuildFallback(ReadOnlySpan<T> wanted)
    {
        int[] fallback = new int[wanted.Length];
        for (int i = 1; i < wanted.Length; i++)
            fallback[i] = Step(wanted, fallback, fallback[i - 1], wanted[i]);
        return fallback;
    }
}
