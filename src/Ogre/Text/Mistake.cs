namespace LobDriver.Ogre;

/// <summary>Words the errors of a mapping.</summary>
internal static class Mistake
{
    public static string Place(int line, string file) => FormattableString.Invariant($"Line {line} of {file}");

    public static LobDriverException At(string place, string what, Exception? cause = null) => new(LobErrorCode.InvalidMapping, $"{place}: {what}", cause);

    /// <summary>Gives a mistake in something that has not come from a file.</summary>
    public static LobDriverException Unplaced(string what) => new(LobErrorCode.InvalidMapping, char.ToUpperInvariant(what[0]) + what[1..]);
}
