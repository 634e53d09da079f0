using LobDriver.Providers;
using Microsoft.Win32.SafeHandles;

namespace LobDriver.Lobs;

/// <summary>A read-only file inside a configured directory. Its name is resolved and checked each time that it is opened.</summary>
internal sealed class BfileStorage(BfileName name, LobOptions options) : ReadOnlyStorage
{
    public BfileName Name => name;

    public override string Description => $"the file '{name.FileName}' in directory '{name.Alias}'";

    public override long MaxLength => Positions.Far;

    public override string ReadOnlyReason => "A Bfile is read-only. Load it into a Blob to change a copy.";

    public static string? FolderOf(string alias, LobOptions options) =>
        options.BfileDirectories.TryGetValue(alias, out string? folder) ? folder
        : options.BfileDirectories.Where(entry => entry.Key.Equals(alias, StringComparison.OrdinalIgnoreCase)).ToList() is [var only] ? only.Value : null;

    public bool Exists() => File.Exists(Resolve().Path);

    public override bool Equals(object? obj) => obj is BfileStorage other && other.Name == name;

    public override int GetHashCode() => name.GetHashCode();

    public override ValueTask<LobView> OpenViewAsync(IoMode io)
    {
        (string root, string path) = Resolve();
        if (!File.Exists(path))
            throw FileErrors.NotFound(Description);
        SafeFileHandle file = FileView.OpenHandle(path, Description, FileMode.Open);

        // A link may have been put in place since the check. Linux can say what was really opened.
        if (OperatingSystem.IsLinux() && new FileInfo(FormattableString.Invariant($"/proc/self/fd/{file.DangerousGetHandle()}")).LinkTarget is { } opened && !RealPath.IsInside(root, opened))
        {
            file.Dispose();
            throw Escapes();
        }

        return new(new FileView(file, Description));
    }

    private (string Root, string Path) Resolve()
    {
        string folder = FolderOf(name.Alias, options)
            ?? throw new LobDriverException(LobErrorCode.UnknownDirectory, $"No directory has the alias '{name.Alias}'. Add it to LobOptions.BfileDirectories.");

        // Both kinds of slash are checked everywhere, so that a stored name is as safe on one system as on another.
        string file = name.FileName;
        if (file is "" or ['/' or '\\', ..] or [_, ':', ..] || file.Contains('\0') || file.Split('/', '\\').Contains("..") || (OperatingSystem.IsWindows() && file.Contains(':')))
            throw Escapes();
        try
        {
            string root = RealPath.Of(Path.GetFullPath(folder));
            string path = RealPath.Of(Path.Join(root, file));
            return RealPath.IsInside(root, path) ? (root, path) : throw Escapes();
        }
        catch (Exception exception) when (FileErrors.Translate(exception, Description) is { } translated)
        {
            throw translated;
        }
    }

    private LobDriverException Escapes() =>
        new(LobErrorCode.InvalidFileName, $"The name of {Description} does not stay inside that directory. Use a relative name without '..', and no link that leads out.");
}
