using System.Data;

namespace LobDriver.Providers;

/// <summary>NULL or text with a declared type. Text of <see cref="DbType.Object"/> is for the database to read as whatever type its place calls for.</summary>
/// <param name="Text">The text, or null for NULL.</param>
/// <param name="Type">The declared type.</param>
public sealed record TypedValue(string? Text, DbType Type);
