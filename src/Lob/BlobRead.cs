namespace LobDriver;

/// <summary>One read of a <see cref="LobArray"/> call.</summary>
/// <param name="Blob">The locator.</param>
/// <param name="Position">Where to start, from 1.</param>
/// <param name="Buffer">Where the data goes. Its length is the amount wanted.</param>
public readonly record struct BlobRead(Blob Blob, long Position, Memory<byte> Buffer);
