namespace LobDriver;

/// <summary>One write of a <see cref="LobArray"/> call.</summary>
/// <param name="Clob">The locator.</param>
/// <param name="Position">Where to start, from 1.</param>
/// <param name="Data">What to write there.</param>
public readonly record struct ClobWrite(Clob Clob, long Position, ReadOnlyMemory<char> Data);
