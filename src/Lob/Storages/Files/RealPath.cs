namespace LobDriver.Lobs;

internal static class RealPath
{
    private const int MaxLinks = 40;

    /// <summary>Follows every link in an absolute path, as the operating system would. Missing parts are kept as they are.</summary>
    public static string Of(string path)
    {
        var parts = new Stack<string>();
        string resolved = Push(path, parts);
        for (int links = 0; parts.TryPop(out string? part);)
        {
            string next = part switch
            {
                "." => resolved,
                ".." => Path.GetDirectoryName(resolved) ?? resolved,
                _ => Path.Join(resolved, part),
            };
            if (new FileInfo(next).LinkTarget is not { } target)
                resolved = next;
            else if (++links > MaxLinks)
                throw new IOException("Its links form a loop.");
            else if (Push(target, parts) is { Length: > 0 } root)
                resolved = root;
        }

        return resolved;
    }

    public static bool IsInside(string folder, string path) =>
        path.StartsWith(Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar, OperatingSystem.IsWindows() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal);

    /// <summary>Pushes a path's parts so that the first pops first, and gives its root.</summary>
    private static string Push(string path, Stack<string> parts)
    {
        string root = Path.GetPathRoot(path) ?? "";
        foreach (string part in Enumerable.Reverse(path[root.Length..].Split([Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries)))
            parts.Push(part);
        return root;
    }
}
