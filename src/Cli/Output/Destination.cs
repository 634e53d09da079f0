using LobDriver.Providers;

namespace LobDriver.Cli;

/// <summary>Standard output, or a file that takes the place of an earlier one only once it is whole.</summary>
internal static class Destination
{
    // SQLite keeps part of a database in the files beside it.
    private static readonly string[] Companions = ["", "-wal", "-shm", "-journal"];

    public static Option<string> Option => new("--output", "-o") { Description = "Write to this file.", HelpName = "FILE" };

    /// <param name="path">The file, or null for standard output.</param>
    /// <param name="inputs">The files that are being read.</param>
    /// <param name="terminal">The process's streams.</param>
    /// <param name="write">Writes the content.</param>
    public static async Task WriteAsync(string? path, string?[] inputs, Terminal terminal, Func<Stream, Task> write)
    {
        if (path is null or "-" or "/dev/stdout")
        {
            await write(terminal.Output);
            await terminal.Output.FlushAsync();
            return;
        }

        string full = path.Length > 0 ? Resolve(path) : throw new UsageException("--output needs a file's name.");
        if (inputs.OfType<string>().Select(Resolve).SelectMany(input => Companions.Select(suffix => input + suffix)).Contains(full, OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase))
            throw new UsageException($"--output names '{path}', which is being read. Choose another file.");
        if (Directory.Exists(full) || !Directory.Exists(Path.GetDirectoryName(full)))
            throw new UsageException($"--output must be a file in a folder that exists, and '{path}' is not.");

        // A device or a pipe must not be replaced. It has no length, and neither has a file with nothing to lose.
        if (new FileInfo(full) is { Exists: true, Length: 0 } || path is "/dev/stderr" || path.StartsWith("/dev/fd/", StringComparison.Ordinal)
            || (full.StartsWith("/dev/", StringComparison.Ordinal) && !full.StartsWith("/dev/shm/", StringComparison.Ordinal)))
        {
            await AppendAsync(path, write);
            return;
        }

        await WholeFile.WriteAsync(
            full,
            async file =>
            {
                if (!OperatingSystem.IsWindows() && File.Exists(full))
                    File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(full));
                await write(file);
            },
            IoMode.Async(default));
    }

    /// <summary>Gives a file's full path without links, whether it is one itself or one of its folders is.</summary>
    public static string Resolve(string path)
    {
        string full = Path.GetFullPath(path);
        var file = new FileInfo(Path.GetDirectoryName(full) is { } folder ? Path.Join(Resolve(folder), Path.GetFileName(full)) : full);
        return file.LinkTarget is null ? file.FullName : Resolve(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static async Task AppendAsync(string path, Func<Stream, Task> write)
    {
        await using var file = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        long start = file.CanSeek ? file.Length : 0;
        try
        {
            await write(file);
        }
        catch
        {
            if (file.CanSeek && file.Length > start)
                file.SetLength(start);
            throw;
        }
    }
}
