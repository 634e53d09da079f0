using System.Text;
using LobDriver.ChunkFormat;
using LobDriver.Chunks;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>What a Blob or Clob in a chunked column has beside its content. Any other LOB has neither options nor a content type.</summary>
public static class ChunkedLobExtensions
{
    private const int MaxContentTypeBytes = 1024;

    /// <summary>Gives the content type, or null if none is set.</summary>
    public static string? GetContentType(this Lob lob) => IoMode.Result(GetAsync(lob, header => header.ContentType, IoMode.Sync));

    /// <inheritdoc cref="GetContentType"/>
    public static Task<string?> GetContentTypeAsync(this Lob lob, CancellationToken cancellationToken = default) =>
        GetAsync(lob, header => header.ContentType, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Sets the content type, of at most 1,024 bytes in UTF-8, or removes it for null. It stays through changes and goes with a bound copy.</summary>
    public static void SetContentType(this Lob lob, string? contentType) => IoMode.Result(SetContentTypeAsync(lob, contentType, IoMode.Sync));

    /// <inheritdoc cref="SetContentType"/>
    public static Task SetContentTypeAsync(this Lob lob, string? contentType, CancellationToken cancellationToken = default) =>
        SetContentTypeAsync(lob, contentType, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives how the value is stored, or null if it is not in chunks.</summary>
    public static ChunkedLobOptions? GetOptions(this Lob lob) => IoMode.Result(GetAsync(lob, header => header.Options.OfValue(), IoMode.Sync));

    /// <inheritdoc cref="GetOptions"/>
    public static Task<ChunkedLobOptions?> GetOptionsAsync(this Lob lob, CancellationToken cancellationToken = default) =>
        GetAsync(lob, header => header.Options.OfValue(), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Rewrites the value with other options, such as a new key.</summary>
    public static void SetOptions(this Lob lob, ChunkedLobOptions options) => IoMode.Result(SetOptionsAsync(lob, options, IoMode.Sync));

    /// <inheritdoc cref="SetOptions"/>
    public static Task SetOptionsAsync(this Lob lob, ChunkedLobOptions options, CancellationToken cancellationToken = default) =>
        SetOptionsAsync(lob, options, IoMode.Async(cancellationToken)).AsTask();

    private static ValueTask<T?> GetAsync<T>(Lob lob, Func<ValueHeader, T?> select, IoMode io)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(lob);
        return lob.Core.ReadingAsync(
            async () => lob.Core.Identity is ChunkedStorage storage && await storage.ReadValueAsync(io).ConfigureAwait(false) is { } value ? select(value.Header) : null, io);
    }

    private static ValueTask<bool> SetContentTypeAsync(Lob lob, string? contentType, IoMode io) =>
        contentType is null || (Encoding.UTF8.GetByteCount(contentType) is > 0 and <= MaxContentTypeBytes && TextErrors.FindHalfPair(contentType) < 0)
            ? SetAsync(lob, header => header with { ContentType = contentType }, io)
            : throw new ArgumentException("A content type is well-formed text of 1 to 1,024 bytes in UTF-8.", nameof(contentType));

    private static ValueTask<bool> SetOptionsAsync(Lob lob, ChunkedLobOptions options, IoMode io) =>
        options is null ? throw new ArgumentNullException(nameof(options)) : SetAsync(lob, header => header with { Options = options.OfValue() }, io);

    private static ValueTask<bool> SetAsync(Lob lob, Func<ValueHeader, ValueHeader> change, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(lob);
        ChunkedStorage storage = lob.Core.Identity as ChunkedStorage ?? throw new InvalidOperationException("Only a locator of a chunked column has options and a content type.");
        return lob.Core.WritingAsync(() => lob.Core.ChangeStoredAsync(() => storage.ChangeHeaderAsync(change, io), io), io);
    }
}
