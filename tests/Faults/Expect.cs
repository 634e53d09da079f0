namespace LobDriver.Faults;

internal static class Expect
{
    public static void That(bool condition, string otherwise, Exception? cause = null)
    {
        if (!condition)
            throw new InvalidDataException($"A fault was not survived: {otherwise}.", cause);
    }

    /// <summary>Checks a failure's cause, and whether it says that trying again may help. A transaction's own calls throw the provider's exception.</summary>
    public static void Error(Exception failure, LobErrorCode code, bool isTransient) => That(
        failure is System.Data.Common.DbException error && error.IsTransient == isTransient && (error is LobDriverException own ? own.Code == code : error.StackTrace!.Contains("LobTransaction", StringComparison.Ordinal)),
        $"the error should be {code}, and {(isTransient ? "" : "not ")}transient",
        failure);
}
