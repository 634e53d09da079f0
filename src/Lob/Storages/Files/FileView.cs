using LobDriver.Providers;
using Microsoft.Win32.SafeHandles;

namespace LobDriver.Lobs;

/// <summary>An open file, which it owns. Its version is its length and the time of its last write.</summary>
internal sealed class FileView : LobView
{
    private readonly SafeFileHandle _file;
    private readonly string _description;
    private readonly (long Length, DateTime Written) _version;

    public FileView(SafeFileHandle file, string description)
    {
        _file = file;
        _description = description;
        try
        {
            _version = ReadVersion();
        }
        catch (NotSupportedException unseekable)
        {
            file.Dispose();
            throw new LobDriverException(LobErrorCode.FileFailed, $"A LOB needs a regular file, and {description} is a pipe or device.", unseekable);
        }
    }

    public override long Length => _version.Length;

    public override object Version => _version;

    public static SafeFileHandle OpenHandle(string path, string description, FileMode mode, FileAccess? access = null)
    {
        FileAccess usualAccess = mode == FileMode.Open ? FileAccess.Read : FileAccess.ReadWrite;
        try
        {
            return File.OpenHandle(path, mode, access ?? usualAccess, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception exception) when (FileErrors.Translate(exception, description) is { } translated)
        {
            throw translated;
        }
    }

    public override async ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        try
        {
            for (int done = 0; done < buffer.Length;)
            {
                int count = io.IsAsync
                    ? await RandomAccess.ReadAsync(_file, buffer[done..], offset + done, io.CancellationToken).ConfigureAwait(false)
                    : RandomAccess.Read(_file, buffer.Span[done..], offset + done);
                if (count == 0)
                    return false;
                done += count;
            }

            return ReadVersion() == _version;
        }
        catch (Exception exception) when (FileErrors.Translate(exception, _description) is { } translated)
        {
            throw translated;
        }
    }

    public override ValueTask CloseAsync(IoMode io)
    {
        _file.Dispose();
        return default;
    }

    private (long, DateTime) ReadVersion() => (RandomAccess.GetLength(_file), File.GetLastWriteTimeUtc(_file));
}
