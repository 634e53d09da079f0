namespace LobDriver;

/// <summary>One read of a <see cref="LobArray"/> call.</summary>
/// <param name="Bfile">The locator.</param>
/// <param name="Position">Where to start, from 1.</param>
/// <param name="Buffer">Where the data goes. Its length is the amount wanted.</param>
public readonly record struct BfileRead(Bfile Bfile, long Position, Memory<byte> Buffer);
