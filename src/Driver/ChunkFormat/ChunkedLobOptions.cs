using LobDriver.ChunkFormat;

namespace LobDriver;

/// <summary>How a chunked value is stored. It is immutable.</summary>
public sealed record ChunkedLobOptions
{
    /// <summary>Whether chunks are compressed. One that would not shrink is stored as it is.</summary>
    public bool Compress { get; init; }

    /// <summary>Whether equal chunks are stored once.</summary>
    public bool Deduplicate { get; init; }

    /// <summary>The key of <see cref="LobOptions.EncryptionKeys"/> that encrypts the value, or null for none. It has at most 64 bytes in UTF-8.</summary>
    public string? KeyId
    {
        get;
        init => field = value is null || System.Text.Encoding.UTF8.GetByteCount(value) is > 0 and <= ChunkLimits.MaxKeyIdBytes ? value : throw new ArgumentException("A key id has 1 to 64 bytes in UTF-8.", nameof(KeyId));
    }
}
