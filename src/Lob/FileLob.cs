using System.Text;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>Makes Blobs and Clobs whose value is a file. They need no connection, and can be bound on any.</summary>
/// <remarks>Each LOB serves one caller at a time. Changes reach the file at once, and no transaction undoes them.</remarks>
public static class FileLob
{
    /// <summary>Opens a file as a Blob.</summary>
    /// <param name="path">The file. It is created if it is missing and may be written.</param>
    /// <param name="access">Whether it may be written.</param>
    /// <param name="deleteOnDispose">Whether disposing the LOB deletes the file.</param>
    /// <param name="options">Where and how much a change may spill.</param>
    public static Blob OpenBlob(string path, FileAccess access = FileAccess.ReadWrite, bool deleteOnDispose = false, LobOptions? options = null) =>
        IoMode.Result(BlobAsync(() => FileStorage.Open(path, access, deleteOnDispose), options, IoMode.Sync));

    /// <inheritdoc cref="OpenBlob(string, FileAccess, bool, LobOptions?)"/>
    public static Task<Blob> OpenBlobAsync(string path, FileAccess access = FileAccess.ReadWrite, bool deleteOnDispose = false, LobOptions? options = null, CancellationToken cancellationToken = default) =>
        BlobAsync(() => FileStorage.Open(path, access, deleteOnDispose), options, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a text file as a Clob. A byte-order mark decides the encoding, and stays in the file without being part of the text.</summary>
    /// <param name="path">The file. It is created if it is missing and may be written.</param>
    /// <param name="encoding">The encoding if there is no mark; null for UTF-8.</param>
    /// <param name="access">Whether it may be written.</param>
    /// <param name="deleteOnDispose">Whether disposing the LOB deletes the file.</param>
    /// <param name="options">Where and how much a change may spill.</param>
    public static Clob OpenClob(string path, Encoding? encoding = null, FileAccess access = FileAccess.ReadWrite, bool deleteOnDispose = false, LobOptions? options = null) =>
        IoMode.Result(ClobAsync(() => FileStorage.Open(path, access, deleteOnDispose), encoding, options, IoMode.Sync));

    /// <inheritdoc cref="OpenClob(string, Encoding?, FileAccess, bool, LobOptions?)"/>
    public static Task<Clob> OpenClobAsync(string path, Encoding? encoding = null, FileAccess access = FileAccess.ReadWrite, bool deleteOnDispose = false, LobOptions? options = null, CancellationToken cancellationToken = default) =>
        ClobAsync(() => FileStorage.Open(path, access, deleteOnDispose), encoding, options, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Creates a Blob in a new file that only this user can open, in <see cref="LobOptions.SpillFolder"/>.</summary>
    public static Blob CreateBlob(bool deleteOnDispose = true, LobOptions? options = null) =>
        IoMode.Result(BlobAsync(() => FileStorage.CreateTemporary(options?.SpillFolder, deleteOnDispose), options, IoMode.Sync));

    /// <inheritdoc cref="CreateBlob(bool, LobOptions?)"/>
    public static Task<Blob> CreateBlobAsync(bool deleteOnDispose = true, LobOptions? options = null, CancellationToken cancellationToken = default) =>
        BlobAsync(() => FileStorage.CreateTemporary(options?.SpillFolder, deleteOnDispose), options, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Creates a Clob in a new file that only this user can open, in <see cref="LobOptions.SpillFolder"/>. The encoding is UTF-8 unless named.</summary>
    public static Clob CreateClob(Encoding? encoding = null, bool deleteOnDispose = true, LobOptions? options = null) =>
        IoMode.Result(ClobAsync(() => FileStorage.CreateTemporary(options?.SpillFolder, deleteOnDispose), encoding, options, IoMode.Sync));

    /// <inheritdoc cref="CreateClob(Encoding?, bool, LobOptions?)"/>
    public static Task<Clob> CreateClobAsync(Encoding? encoding = null, bool deleteOnDispose = true, LobOptions? options = null, CancellationToken cancellationToken = default) =>
        ClobAsync(() => FileStorage.CreateTemporary(options?.SpillFolder, deleteOnDispose), encoding, options, IoMode.Async(cancellationToken)).AsTask();

    private static ValueTask<Blob> BlobAsync(Func<FileStorage> open, LobOptions? options, IoMode io)
    {
        io.ThrowIfCancelled();
        return new(Blob.Over(LobHost.Standalone(options), open()));
    }

    private static async ValueTask<Clob> ClobAsync(Func<FileStorage> open, Encoding? encoding, LobOptions? options, IoMode io)
    {
        if (encoding is not null && TextCodec.IsStateful(encoding))
            throw new ArgumentException($"{encoding.WebName} uses escape sequences, so it cannot be read by position. Load it into another Clob with ConvertFrom.", nameof(encoding));
        io.ThrowIfCancelled();
        FileStorage file = open();
        byte[] sample = new byte[EncodingDetection.SampleSize];
        int sampled = await file.ReadAsync(0, sample, io.Uncancellable).ConfigureAwait(false);
        (file.Encoding, int preamble) = EncodingDetection.Detect(sample.AsSpan(0, sampled), encoding);
        return Clob.Over(LobHost.Standalone(options), file, preamble: preamble);
    }
}
