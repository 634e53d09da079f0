namespace LobDriver.Oracle;

internal static class OraErrors
{
    public const int Cancelled = 1013;
    public const int NoSuchSavepoint = 1086;
    public const int NoSuchObject = 6564;
    public const int NoSuchDirectory = 22285;
    public const int SplitsPair = 22831;

    /// <summary>Whether a statement that is cancelled can end with this. It may be caught while it is parsed, or in recursive SQL.</summary>
    public static bool FollowsCancel(int number) => number is Cancelled or 604 or 936;

    /// <summary>Whether a locator can no longer read the version that it was selected with.</summary>
    public static bool IsVersionLost(int number) => number is 1555 or 22275 or 22922 or 22924 or 22990;

    public static LobDriverException Translate(int number, string message, Exception? cause)
    {
        (LobErrorCode code, string? state) = Classify(number);
        return new LobDriverException(code, WithoutValues(message) + Advice(number), cause, state);
    }

    public static (LobErrorCode Code, string? State) Classify(int number) => number switch
    {
        1 => (LobErrorCode.ConstraintViolation, "23505"),
        1400 or 1407 => (LobErrorCode.ConstraintViolation, "23502"),
        2291 or 2292 => (LobErrorCode.ConstraintViolation, "23503"),
        2290 => (LobErrorCode.ConstraintViolation, "23514"),
        1402 or 2091 or (>= 20000 and <= 20999) => (LobErrorCode.ConstraintViolation, null),
        54 or 4021 or 30006 => (LobErrorCode.Locked, null),
        60 or 8177 => (LobErrorCode.Conflict, null),
        1555 or 22924 => (LobErrorCode.ValueChanged, null),
        Cancelled => (LobErrorCode.Timeout, null),
        28 or 1012 or 1033 or 1034 or 1089 or 1092 or 2396 or 3113 or 3114 or 3135 or 12170 or 12514 or 12528 or 12537 or 12541 or 12543 or 12545 or 12547 or 12570 or 12571
            or 50000 or 50201 => (LobErrorCode.ConnectionLost, null),
        1536 or (>= 1650 and <= 1659) or 1683 or 1688 or 1691 or 1692 or 30036 => (LobErrorCode.DatabaseFull, null),
        1461 or 1489 or 1704 or 12899 or 22835 or 22925 => (LobErrorCode.TooLarge, null),
        1426 or 1438 => (LobErrorCode.TypeMismatch, "22003"),
        932 or 1465 or 1722 or (>= 1830 and <= 1867) or 6502 or 61800 => (LobErrorCode.TypeMismatch, null),
        SplitsPair or 29275 => (LobErrorCode.InvalidText, null),
        NoSuchDirectory => (LobErrorCode.UnknownDirectory, null),
        22286 or 22287 or 22288 or 22290 => (LobErrorCode.FileFailed, null),
        (>= 900 and <= 999) or 1006 or 1008 or 1031 or 1036 or (>= 1740 and <= 1791) or 2000 or 2289 or (>= 3047 and <= 3049) or 4043 or 6550 or 6553 or NoSuchObject => (LobErrorCode.InvalidSql, null),
        _ => (LobErrorCode.DatabaseError, null),
    };

    // Newer servers quote the offending value, or give it on a later line. Names come in double quotes.
    private static string WithoutValues(string message)
    {
        string[] lines = message.Split('\n', StringSplitOptions.TrimEntries);
        string text = lines[0].StartsWith("ORA-06550", StringComparison.Ordinal) ? string.Join(' ', lines.Take(2)) : lines[0];
        bool isAboutNames = text.StartsWith("ORA-06550", StringComparison.Ordinal) || text.StartsWith("ORA-20", StringComparison.Ordinal);
        return !isAboutNames && text.IndexOf('\'', StringComparison.Ordinal) is >= 0 and var quote ? $"{text[..quote].TrimEnd()} (the inner exception has the rest)" : text;
    }

    private static string Advice(int number) => number == Cancelled ? ". Try again, or raise the connection's CommandTimeout." : "";
}
