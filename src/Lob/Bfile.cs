using System.Runtime.CompilerServices;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>
/// A locator of a read-only file, named by an alias in <see cref="LobOptions.BfileDirectories"/> and a name inside that directory.
/// Binding it stores those two names, not the content. The file need not exist until it is read.
/// </summary>
/// <inheritdoc cref="Lob" path="/remarks"/>
public sealed class Bfile : IDisposable, IAsyncDisposable
{
    private readonly Blob _bytes;
    private readonly BfileName _name;

    private Bfile(Blob bytes, BfileName name) => (_bytes, _name) = (bytes, name);

    /// <summary>The alias of the file's directory.</summary>
    public string DirectoryAlias => _name.Alias;

    /// <summary>The file's name, which may include subfolders.</summary>
    public string FileName => _name.FileName;

    /// <inheritdoc cref="Lob.IsOpen"/>
    public bool IsOpen => _bytes.IsOpen;

    private Locator<byte> Locator => _bytes.Locator;

    /// <summary>Whether the file exists. An unknown alias, or a name that leaves its directory, is an error.</summary>
    public bool Exists() => IoMode.Result(ExistsAsync(IoMode.Sync));

    /// <inheritdoc cref="Exists()"/>
    public Task<bool> ExistsAsync(CancellationToken cancellationToken = default) =>
        ExistsAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the length in bytes.</summary>
    public long GetLength() => IoMode.Result(Locator.GetLengthAsync(IoMode.Sync));

    /// <inheritdoc cref="GetLength()"/>
    public Task<long> GetLengthAsync(CancellationToken cancellationToken = default) => Locator.GetLengthAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Checks that the file can be read. Reading does not need it.</summary>
    /// <exception cref="InvalidOperationException">It is already open.</exception>
    public void Open() => IoMode.Result(Locator.OpenAsync(LobMode.ReadOnly, IoMode.Sync));

    /// <inheritdoc cref="Open()"/>
    public Task OpenAsync(CancellationToken cancellationToken = default) => Locator.OpenAsync(LobMode.ReadOnly, IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="Lob.Close"/>
    public void Close() => IoMode.Result(Locator.CloseAsync(IoMode.Sync));

    /// <inheritdoc cref="Close()"/>
    public Task CloseAsync(CancellationToken cancellationToken = default) => Locator.CloseAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="Blob.GetBytes"/>
    public byte[] GetBytes(long position, int length) => IoMode.Result(Locator.GetAsync(position, length, IoMode.Sync));

    /// <inheritdoc cref="GetBytes(long, int)"/>
    public Task<byte[]> GetBytesAsync(long position, int length, CancellationToken cancellationToken = default) =>
        Locator.GetAsync(position, length, IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="Blob.Read"/>
    public int Read(long position, Span<byte> buffer) => PinnedSpan<byte>.Use(buffer, memory => Locator.ReadAsync(position, memory, IoMode.Sync));

    /// <inheritdoc cref="Read(long, Span{byte})"/>
    public Task<int> ReadAsync(long position, Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        Locator.ReadAsync(position, buffer, IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="Blob.GetBinaryStream"/>
    public Stream GetBinaryStream(long position = 1, long? length = null) => IoMode.Result(_bytes.OpenStreamAsync(position, length, IoMode.Sync));

    /// <inheritdoc cref="GetBinaryStream(long, long?)"/>
    public Task<Stream> GetBinaryStreamAsync(long position = 1, long? length = null, CancellationToken cancellationToken = default) =>
        _bytes.OpenStreamAsync(position, length, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Finds the nth match at or after <paramref name="start"/>. Overlapping matches count.</summary>
    /// <returns>The position of the match, or -1.</returns>
    public long Position(ReadOnlySpan<byte> pattern, long start = 1, int occurrence = 1) =>
        PinnedSpan<byte>.Use(pattern, memory => Locator.FindAsync(memory, start, occurrence, IoMode.Sync));

    /// <inheritdoc cref="Position(ReadOnlySpan{byte}, long, int)"/>
    public Task<long> PositionAsync(ReadOnlyMemory<byte> pattern, long start = 1, int occurrence = 1, CancellationToken cancellationToken = default) =>
        Locator.FindAsync(pattern, start, occurrence, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Finds the nth match at or after <paramref name="start"/>. Overlapping matches count.</summary>
    /// <returns>The position of the match, or -1.</returns>
    public long Position(Bfile pattern, long start = 1, int occurrence = 1) => IoMode.Result(Locator.FindAsync(Of(pattern), start, occurrence, IoMode.Sync));

    /// <inheritdoc cref="Position(Bfile, long, int)"/>
    public Task<long> PositionAsync(Bfile pattern, long start = 1, int occurrence = 1, CancellationToken cancellationToken = default) =>
        Locator.FindAsync(Of(pattern), start, occurrence, IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="Blob.Compare"/>
    public int Compare(Bfile other, long? length = null, long position = 1, long otherPosition = 1) =>
        IoMode.Result(Locator.CompareAsync(Of(other), length, position, otherPosition, IoMode.Sync));

    /// <inheritdoc cref="Compare(Bfile, long?, long, long)"/>
    public Task<int> CompareAsync(Bfile other, long? length = null, long position = 1, long otherPosition = 1, CancellationToken cancellationToken = default) =>
        Locator.CompareAsync(Of(other), length, position, otherPosition, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the content as a read-only Blob with a lifetime of its own, to compare, search for or bind it.</summary>
    public Blob AsBlob() => _bytes.Clone();

    /// <summary>Gives a second locator of the same file, with a lifetime of its own.</summary>
    public Bfile Clone() => new(AsBlob(), _name);

    /// <summary>Whether the other has the same alias and file name.</summary>
    public override bool Equals(object? obj) => obj is Bfile other && _bytes.Equals(other._bytes);

    /// <inheritdoc/>
    public override int GetHashCode() => _bytes.GetHashCode();

    /// <summary>Gives the text that a column holds for this Bfile.</summary>
    public override string ToString() => _name.ToString();

    /// <summary>Ends the locator and its streams.</summary>
    public void Dispose() => _bytes.Dispose();

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => _bytes.DisposeAsync();

    internal static Bfile Over(LobHost host, BfileName name)
    {
        // A directory in the options comes before one of the server's with the same alias.
        bool isLocal = BfileStorage.FolderOf(name.Alias, host.Options) is not null;
        LobStorage? onServer = isLocal ? null : host.OpenServerFile(name);
        LobStorage storage = onServer ?? new BfileStorage(name, host.Options);
        return new Bfile(Blob.Over(host, storage), name);
    }

    internal static Locator<byte> Of(Bfile value, [CallerArgumentExpression(nameof(value))] string? name = null) =>
        (value ?? throw new ArgumentNullException(name)).Locator;

    private ValueTask<bool> ExistsAsync(IoMode io) => Locator.ReadingAsync(
        async () =>
        {
            try
            {
                if (Locator.Identity is BfileStorage local)
                    return local.Exists();
                return await Locator.Identity.GetLengthAsync(io).ConfigureAwait(false) >= 0;
            }
            catch (LobDriverException missing) when (missing.Code == LobErrorCode.FileNotFound)
            {
                return false;
            }
        },
        io);
}
