namespace LobDriver;

/// <summary>One read of a <see cref="LobArray"/> call.</summary>
/// <param name="Clob">The locator.</param>
/// <param name="Position">Where to start, from 1.</param>
/// <param name="Buffer">Where the data goes. Its length is the amount wanted.</param>
public readonly record struct ClobRead(Clob Clob, long Position, Memory<char> Buffer);
