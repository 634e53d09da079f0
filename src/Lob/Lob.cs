using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>
/// A locator: a cheap handle that reads and writes a large value by position, in constant memory.
/// Positions start at 1, and count bytes in a Blob and UTF-16 units in a Clob.
/// </summary>
/// <remarks>A locator lives until it is disposed or its connection closes. It shares the connection's rule of one caller at a time.</remarks>
public abstract class Lob : IDisposable, IAsyncDisposable
{
    private readonly ILocator? _locator;

    private protected Lob(ILocator? locator) => _locator = locator;

    /// <summary>Whether writes are allowed. If not, a write throws and says why.</summary>
    public bool CanWrite => _locator is { IsUsable: true, WhyNotWritable: null };

    /// <summary>Whether the value belongs to no row and ends with this locator.</summary>
    public bool IsTemporary => _locator?.Identity is TemporaryStorage { ReadOnlyReason: null } or FileStorage { DeletesOnDispose: true };

    /// <summary>The full path of the file that holds the value, or null if it is not a file LOB.</summary>
    public string? FilePath => (_locator?.Identity as FileStorage)?.Path;

    /// <summary>Whether the file of a file LOB is deleted when this locator and its clones have been disposed.</summary>
    /// <exception cref="InvalidOperationException">It is set on a LOB that is not a file LOB.</exception>
    public bool DeletesFileOnDispose
    {
        get => _locator?.Identity is FileStorage { DeletesOnDispose: true };
        set
        {
            var file = Core.Identity as FileStorage ?? throw new InvalidOperationException("Only a LOB from FileLob has a file to delete.");
            ObjectDisposedException.ThrowIf(!Core.IsUsable, this);
            file.DeletesOnDispose = value;
        }
    }

    /// <summary>Whether <see cref="Open"/> has been called and <see cref="Close"/> has not.</summary>
    public bool IsOpen => _locator is { IsUsable: true, OpenMode: not null };

    /// <summary>The number of bytes in which the storage keeps data. Reads and writes in multiples of it are the cheapest.</summary>
    public int ChunkSize => Core.Identity.ChunkSize;

    /// <summary>The greatest length in bytes that the storage allows. Text counts as it is encoded there.</summary>
    public long MaxLength => Core.Identity.MaxLength;

    internal bool IsEmptyMarker => _locator is null;

    internal ILocator Core => _locator
        ?? throw new InvalidOperationException("The Empty marker can only be bound as a parameter. Store it, then select the LOB to read or write it.");

    /// <summary>Gives the length.</summary>
    public long GetLength() => IoMode.Result(Core.GetLengthAsync(IoMode.Sync));

    /// <inheritdoc cref="GetLength()"/>
    public Task<long> GetLengthAsync(CancellationToken cancellationToken = default) => Core.GetLengthAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Shortens the value.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is shorter than <paramref name="length"/>.</exception>
    public void Truncate(long length) => IoMode.Result(Core.RemoveAsync(Removal.Truncate, Positions.Count(length), Positions.ToEnd, IoMode.Sync));

    /// <inheritdoc cref="Truncate(long)"/>
    public Task TruncateAsync(long length, CancellationToken cancellationToken = default) =>
        Core.RemoveAsync(Removal.Truncate, Positions.Count(length), Positions.ToEnd, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Shortens the value, or grows it with zeros or spaces.</summary>
    public void Resize(long length) => IoMode.Result(Core.RemoveAsync(Removal.Resize, Positions.Count(length), Positions.ToEnd, IoMode.Sync));

    /// <inheritdoc cref="Resize(long)"/>
    public Task ResizeAsync(long length, CancellationToken cancellationToken = default) =>
        Core.RemoveAsync(Removal.Resize, Positions.Count(length), Positions.ToEnd, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Fills a range with zeros or spaces. The length stays the same.</summary>
    /// <returns>The count erased, which is less where the range runs past the end.</returns>
    public long Erase(long position, long length) =>
        IoMode.Result(Core.RemoveAsync(Removal.Erase, Positions.Offset(position), Positions.Count(length), IoMode.Sync));

    /// <inheritdoc cref="Erase(long, long)"/>
    public Task<long> EraseAsync(long position, long length, CancellationToken cancellationToken = default) =>
        Core.RemoveAsync(Removal.Erase, Positions.Offset(position), Positions.Count(length), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Removes a range, and moves what follows up.</summary>
    /// <returns>The count removed, which is less where the range runs past the end.</returns>
    public long Cut(long position, long length) =>
        IoMode.Result(Core.RemoveAsync(Removal.Cut, Positions.Offset(position), Positions.Count(length), IoMode.Sync));

    /// <inheritdoc cref="Cut(long, long)"/>
    public Task<long> CutAsync(long position, long length, CancellationToken cancellationToken = default) =>
        Core.RemoveAsync(Removal.Cut, Positions.Offset(position), Positions.Count(length), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens this locator, which is optional. In auto-commit, the writes up to <see cref="Close"/> commit together.</summary>
    /// <exception cref="InvalidOperationException">It is already open, or cannot be written.</exception>
    public void Open(LobMode mode = LobMode.ReadWrite) => IoMode.Result(Core.OpenAsync(mode, IoMode.Sync));

    /// <inheritdoc cref="Open(LobMode)"/>
    public Task OpenAsync(LobMode mode = LobMode.ReadWrite, CancellationToken cancellationToken = default) =>
        Core.OpenAsync(mode, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Ends what <see cref="Open"/> began. The locator stays usable.</summary>
    /// <exception cref="InvalidOperationException">It is not open.</exception>
    public void Close() => IoMode.Result(Core.CloseAsync(IoMode.Sync));

    /// <inheritdoc cref="Close()"/>
    public Task CloseAsync(CancellationToken cancellationToken = default) => Core.CloseAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Whether the other locator is of the same kind and points to the same stored value. Content is not compared.</summary>
    public sealed override bool Equals(object? obj)
    {
        if (ReferenceEquals(this, obj))
            return true;
        if (obj is not Lob { _locator: { } other } || obj.GetType() != GetType())
            return false;
        return other.Identity.Equals(_locator?.Identity);
    }

    /// <inheritdoc/>
    public sealed override int GetHashCode() => _locator?.Identity.GetHashCode() ?? 0;

    /// <summary>Ends the locator and its streams, and frees a temporary value. Writes already made are kept.</summary>
    public void Dispose()
    {
        IoMode.Result(DisposeAsync(IoMode.Sync));
        GC.SuppressFinalize(this);
    }

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return DisposeAsync(IoMode.Async(default));
    }

    internal ValueTask DisposeAsync(IoMode io) => _locator?.DisposeAsync(io) ?? default;
}
