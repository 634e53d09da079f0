using System.Text;
using LobDriver.Providers;
using Microsoft.Win32.SafeHandles;

namespace LobDriver.Lobs;

/// <summary>A file that the caller named, opened afresh for each call or stream.</summary>
internal sealed class FileStorage(string path, bool canWrite, bool deletesOnDispose) : PositionalStorage, IDisposable
{
    private SafeFileHandle? _writing;

    public string Path => path;

    public bool DeletesOnDispose { get; set; } = deletesOnDispose;

    public Encoding Encoding { get; set; } = Encoding.UTF8;

    public override string Description => $"the file '{path}'";

    public override long MaxLength => Positions.Far;

    public override string? ReadOnlyReason => canWrite ? null : $"The file '{path}' was opened read-only.";

    public override bool IsTransactional => false;

    public override Encoding TextEncoding => Encoding;

    /// <summary>Checks that the file can be used, and creates it if it is missing and may be written.</summary>
    public static FileStorage Open(string path, FileAccess access, bool deleteOnDispose)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (!Enum.IsDefined(access))
            throw new ArgumentOutOfRangeException(nameof(access));
        var storage = new FileStorage(System.IO.Path.GetFullPath(path), access != FileAccess.Read, deleteOnDispose);
        FileView.OpenHandle(storage.Path, storage.Description, access == FileAccess.Read ? FileMode.Open : FileMode.OpenOrCreate).Dispose();
        return storage;
    }

    public static FileStorage CreateTemporary(string? folder, bool deleteOnDispose)
    {
        string newPath = PrivateFile.NewPath(folder ?? System.IO.Path.GetTempPath());
        var storage = new FileStorage(System.IO.Path.GetFullPath(newPath), canWrite: true, deleteOnDispose);
        try
        {
            PrivateFile.CreateEmpty(storage.Path);
            return storage;
        }
        catch (Exception exception) when (FileErrors.Translate(exception, storage.Description) is { } translated)
        {
            throw translated;
        }
    }

    public override bool Equals(object? obj) => obj is FileStorage other && other.Path == path;

    public override int GetHashCode() => path.GetHashCode(StringComparison.Ordinal);

    // Links and Bfiles give one file many names.
    public override bool MayAlias(LobStorage other) => other is FileStorage or BfileStorage;

    public override ValueTask<LobView> OpenViewAsync(IoMode io) => new(new FileView(FileView.OpenHandle(path, Description, FileMode.Open), Description));

    public override ValueTask<long> LockAsync(IoMode io) => GetLengthAsync(io);

    public override async ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        using SafeFileHandle file = FileView.OpenHandle(path, Description, FileMode.Open, FileAccess.ReadWrite);
        _writing = file;
        try
        {
            // Taking the new room first means that a full disk stops the change before it has destroyed anything.
            if (splice.Offset < splice.OldLength && splice.NewLength > splice.OldLength)
            {
                var room = new LobSplice(splice.OldLength, splice.OldLength, 0, splice.NewLength - splice.OldLength);
                await Uninterrupted.SpliceAsync(room, mode => WriteAllAsync(room.Offset, new FillSource<byte>(room.Inserted, 0), mode), ResizeAsync, io).ConfigureAwait(false);
            }

            await Uninterrupted.SpliceAsync(splice, mode => base.SpliceAsync(splice, data, mode), ResizeAsync, io).ConfigureAwait(false);
            Touch(file);
        }
        catch (Exception exception) when (FileErrors.Translate(exception, Description) is { } translated)
        {
            throw translated;
        }
    }

    public void Dispose()
    {
        try
        {
            if (DeletesOnDispose)
                File.Delete(path);
        }
        catch (DirectoryNotFoundException)
        {
            // The file went with its folder.
        }
    }

    protected override ValueTask WriteAsync(long offset, ReadOnlyMemory<byte> data, IoMode io)
    {
        if (io.IsAsync)
            return RandomAccess.WriteAsync(_writing!, data, offset, CancellationToken.None);
        RandomAccess.Write(_writing!, data.Span, offset);
        return default;
    }

    protected override ValueTask ResizeAsync(long length, IoMode io)
    {
        try
        {
            RandomAccess.SetLength(_writing!, length);
            return default;
        }
        catch (ArgumentOutOfRangeException tooLong)
        {
            throw new LobDriverException(LobErrorCode.TooLarge, $"The file system does not allow {Description} to be that long.", tooLong);
        }
    }

    // File systems stamp writes with a coarse clock, which would give two quick changes one version.
    private static void Touch(SafeFileHandle file)
    {
        try
        {
            File.SetLastWriteTimeUtc(file, DateTime.UtcNow);
        }
        catch (UnauthorizedAccessException)
        {
            // Only the owner may set the time.
        }
    }
}
