namespace LobDriver.Ogre;

/// <summary>Checks the names that people type, and finds what they mean.</summary>
internal static class Names
{
    public const int MaxLength = 500;
    public const string Rule = "a name has 1 to 500 characters, none of them NUL.";

    private const int MaxCompared = 64;

    public static bool IsValid(string name) => name.Length is > 0 and <= MaxLength && !name.Contains('\0', StringComparison.Ordinal);

    /// <summary>Gives a sentence that offers the nearest valid name, if there is any.</summary>
    public static string Offer(string given, IEnumerable<string> valid) =>
        valid.MinBy(name => Distance(Shorten(given), Shorten(name))) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    /// <summary>Gives the item of exactly a name, or else the only one of that name in another letter case.</summary>
    public static T? Match<T>(IEnumerable<T> items, Func<T, string> nameOf, string name)
        where T : class
    {
        T[] alike = [.. items.Where(item => nameOf(item).Equals(name, StringComparison.OrdinalIgnoreCase))];
        if (alike.Length > 1)
            alike = Array.FindAll(alike, item => nameOf(item) == name);
        return alike is [T only] ? only : null;
    }

    private static string Shorten(string name) => name[..Math.Min(name.Length, MaxCompared)].ToUpperInvariant();

    // Levenshtein's distance, with one row of its table at a time.
    private static int Distance(string left, string right)
    {
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left)
        {
            int diagonal = row[0];
            row[0]++;
            for (int j = 1; j <= right.Length; j++)
            {
                int replacing = diagonal + (letter == right[j - 1] ? 0 : 1);
                int addingOrDropping = Math.Min(row[j], row[j - 1]) + 1;
                diagonal = row[j];
                row[j] = Math.Min(replacing, addingOrDropping);
            }
        }

        return row[^1];
    }
}
