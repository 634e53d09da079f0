using Microsoft.Win32.SafeHandles;

namespace LobDriver.Lobs;

/// <summary>Temporary files that only this user can open.</summary>
internal static class PrivateFile
{
    /// <summary>Creates a file that vanishes with its handle, even if the process is killed.</summary>
    public static SafeFileHandle Create(string folder)
    {
        string path = NewPath(folder);
        if (OperatingSystem.IsWindows())
            return File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);
        CreateEmpty(path);
        try
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None);
        }
        finally
        {
            File.Delete(path);
        }
    }

    public static string NewPath(string folder) => Path.Combine(folder, $"lobdriver-{Guid.NewGuid():N}.tmp");

    public static void CreateEmpty(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, BufferSize = 0 };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        new FileStream(path, options).Dispose();
    }
}
