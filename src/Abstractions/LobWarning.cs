namespace LobDriver;

/// <summary>Something that a statement has to say without failing.</summary>
/// <param name="Message">The database's or the driver's words.</param>
/// <param name="SqlState">The five-character SQLSTATE.</param>
public sealed record LobWarning(string Message, string SqlState);
