namespace LobDriver;

/// <summary>One write of a <see cref="LobArray"/> call.</summary>
/// <param name="Blob">The locator.</param>
/// <param name="Position">Where to start, from 1.</param>
/// <param name="Data">What to write there.</param>
public readonly record struct BlobWrite(Blob Blob, long Position, ReadOnlyMemory<byte> Data);
