namespace LobDriver.Conformance;

/// <summary>A Blob's calls in the scenario's I/O mode.</summary>
internal static class BlobCalls
{
    public static async Task<byte[]> GetBytes(this Blob blob, Scenario s, long position, int length) =>
        s.IsAsync ? await blob.GetBytesAsync(position, length, s.Token) : blob.GetBytes(position, length);

    public static async Task<int> Read(this Blob blob, Scenario s, long position, Memory<byte> buffer) =>
        s.IsAsync ? await blob.ReadAsync(position, buffer, s.Token) : blob.Read(position, buffer.Span);

    public static async Task<int> SetBytes(this Blob blob, Scenario s, long position, byte[] bytes) =>
        s.IsAsync ? await blob.SetBytesAsync(position, bytes, s.Token) : blob.SetBytes(position, bytes);

    public static async Task<long> Position(this Blob blob, Scenario s, byte[] pattern, long start = 1, int occurrence = 1) =>
        s.IsAsync ? await blob.PositionAsync(pattern, start, occurrence, s.Token) : blob.Position(pattern, start, occurrence);

    public static async Task<Stream> GetBinaryStream(this Blob blob, Scenario s, long position = 1, long? length = null) =>
        s.IsAsync ? await blob.GetBinaryStreamAsync(position, length, s.Token) : blob.GetBinaryStream(position, length);

    public static async Task<Stream> SetBinaryStream(this Blob blob, Scenario s, long position = 1) =>
        s.IsAsync ? await blob.SetBinaryStreamAsync(position, s.Token) : blob.SetBinaryStream(position);

    public static async Task Append(this Blob blob, Scenario s, byte[] bytes)
    {
        if (s.IsAsync)
            await blob.AppendAsync(bytes, s.Token);
        else
            blob.Append(bytes);
    }

    /// <summary>Opens a read stream, reads it to its end and closes it.</summary>
    public static async Task<byte[]> ReadByStream(this Blob blob, Scenario s, long position = 1, long? length = null)
    {
        await using var stream = await blob.GetBinaryStream(s, position, length);
        return await stream.ReadToEnd(s);
    }

    /// <summary>Opens a write stream, writes in pieces and closes it.</summary>
    public static async Task WriteByStream(this Blob blob, Scenario s, long position, byte[] bytes, int pieceSize = 70_001)
    {
        var stream = await blob.SetBinaryStream(s, position);
        foreach (var piece in bytes.Chunk(pieceSize))
            await stream.Write(s, piece);
        await stream.Dispose(s);
    }

    /// <summary>One valid call of each kind that reads.</summary>
    public static Func<Task>[] Reads(Scenario s, Blob blob) =>
    [
        () => blob.GetLength(s),
        () => blob.GetBytes(s, 1, 1),
        () => blob.Read(s, 1, new byte[1]),
        () => blob.Position(s, [1]),
        () => blob.ReadByStream(s),
    ];

    /// <summary>One valid call of each kind that writes.</summary>
    public static Func<Task>[] Writes(Scenario s, Blob blob) =>
    [
        () => blob.SetBytes(s, 1, [1]),
        () => blob.Append(s, [1]),
        () => blob.Truncate(s, 0),
        () => blob.WriteByStream(s, 1, [1]),
    ];
}
