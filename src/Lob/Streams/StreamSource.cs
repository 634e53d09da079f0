using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The caller's stream, from its current position. It is left open.</summary>
internal sealed class StreamSource(Stream stream, long? length, CallGate gate) : CallerSource<byte>(length ?? KnownLength(stream), gate)
{
    // Devices and pseudo-files claim small lengths that they do not have.
    private const long TrustedFileLength = 1 << 20;

    public override bool ReadsDatabase => stream is BlobReadStream;

    protected override string Noun => "source stream";

    /// <summary>The stream itself, if it is a plain file or buffer that holds exactly this source.</summary>
    public Stream? Direct
    {
        get
        {
            if (stream is BlobReadStream || KnownLength(stream) is not { } known)
                return null;
            return known == Length && stream.Position == 0 ? stream : null;
        }
    }

    protected override ValueTask<int> ReadSomeAsync(Memory<byte> buffer, IoMode io) =>
        io.IsAsync ? stream.ReadAsync(buffer, io.CancellationToken) : new(stream.Read(buffer.Span));

    private static long? KnownLength(Stream stream) => stream.CanSeek && HasTrustedLength(stream) ? Math.Max(0, stream.Length - stream.Position) : null;

    // The types are compared exactly, because a subclass may read something other than what its length says.
    private static bool HasTrustedLength(Stream stream)
    {
        if (stream.GetType() == typeof(FileStream))
            return stream.Length >= TrustedFileLength;
        return stream is BlobReadStream || stream.GetType() == typeof(MemoryStream);
    }
}
