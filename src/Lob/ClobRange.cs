namespace LobDriver;

/// <summary>One range of a piecewise <see cref="LobArray"/> call.</summary>
/// <param name="Clob">The locator.</param>
/// <param name="Position">Where to start, from 1.</param>
/// <param name="Length">The most UTF-16 units to take, or null to go to the end.</param>
public readonly record struct ClobRange(Clob Clob, long Position = 1, long? Length = null);
