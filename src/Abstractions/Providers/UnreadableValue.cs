namespace LobDriver.Providers;

/// <summary>
/// Stands in for a column value that has no .NET form. Reading that column fails, while the rest of the row stays usable.
/// </summary>
/// <param name="code">The error that reading it raises.</param>
/// <param name="reason">Why it cannot be read, and what to do instead.</param>
/// <param name="cause">The exception that said so.</param>
public sealed class UnreadableValue(LobErrorCode code, string reason, Exception? cause = null)
{
    /// <summary>Gives the error for reading this value from a column.</summary>
    internal LobDriverException ToException(string column) => new(code, $"Column {column} cannot be read: {reason}", cause);
}
