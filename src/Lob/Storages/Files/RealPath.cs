using Microsoft.Win32.SafeHandles;

namespace LobDriver.Lobs;

/// <summary>Finds where a path really leads, so that no link takes a Bfile out of its directory.</summary>
internal static class RealPath
{
    private const int MaxLinks = 40;

    /// <summary>Follows every link in an absolute path, as the operating system would. Missing parts are kept as they are.</summary>
    public static string Of(string path)
    {
        var parts = new Stack<string>();
        string resolved = Push(path, parts);
        int links = 0;
        while (parts.TryPop(out string? part))
        {
            string next = part switch
            {
                "." => resolved,
                ".." => Path.GetDirectoryName(resolved) ?? resolved,
                _ => Path.Join(resolved, part),
            };
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                resolved = next;
                continue;
            }

            links++;
            if (links > MaxLinks)
                throw new IOException("Its links form a loop.");
            string root = Push(target, parts);
            if (root.Length > 0)
                resolved = root;
        }

        return resolved;
    }

    /// <summary>The path that was really opened, or null where the system cannot say. Linux can.</summary>
    public static string? OfOpenFile(SafeFileHandle file) =>
        OperatingSystem.IsLinux() ? new FileInfo(FormattableString.Invariant($"/proc/self/fd/{file.DangerousGetHandle()}")).LinkTarget : null;

    public static bool IsInside(string folder, string path)
    {
        string prefix = Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar;
        StringComparison comparison = OperatingSystem.IsWindows() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return path.StartsWith(prefix, comparison);
    }

    /// <summary>Pushes a path's parts so that the first pops first, and gives its root.</summary>
    private static string Push(string path, Stack<string> parts)
    {
        string root = Path.GetPathRoot(path) ?? "";
        string[] names = path[root.Length..].Split([Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
        foreach (string part in Enumerable.Reverse(names))
            parts.Push(part);
        return root;
    }
}
