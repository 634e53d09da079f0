using LobDriver.ChunkFormat;

namespace LobDriver;

/// <summary>How a chunked value is stored, and how long its column retains it. A call takes a copy.</summary>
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

    /// <summary>
    /// How long a column keeps a value that has left its last row, in whole milliseconds. Only <see cref="ChunkedLobs.Vacuum"/> frees it then, and
    /// not while any table has its pointer. With null, the default, it is freed at once. A single value has no such option.
    /// </summary>
    public TimeSpan? Retention
    {
        get;
        set
        {
            if (value < TimeSpan.Zero)
                throw new ArgumentOutOfRangeException(nameof(Retention), value, "A retention cannot be negative.");
            field = value is { } time ? TimeSpan.FromMilliseconds(time.Ticks / TimeSpan.TicksPerMillisecond) : null;
        }
    }

    internal long? RetentionMilliseconds => Retention?.Ticks / TimeSpan.TicksPerMillisecond;

    /// <summary>Gives a copy with only what a value's root records.</summary>
    internal ChunkedLobOptions OfValue() => this with { Retention = null };
}
