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

    /// <summary>The folder with exactly this alias, or else the only one whose alias differs just in letter case.</summary>
    public static string? FolderOf(string alias, LobOptions options)
    {
        if (options.BfileDirectories.TryGetValue(alias, out string? folder))
            return folder;
        var alike = options.BfileDirectories.Where(entry => entry.Key.Equals(alias, StringComparison.OrdinalIgnoreCase)).ToList();
        return alike is [var only] ? only.Value : null;
    }

    public bool Exists() => File.Exists(Resolve().Path);

    public override bool Equals(object? obj) => obj is BfileStorage other && other.Name == name;

    public override int GetHashCode() => name.GetHashCode();

    public override ValueTask<LobView> OpenViewAsync(IoMode io)
    {
        (string root, string path) = Resolve();
        if (!File.Exists(path))
            throw FileErrors.NotFound(Description);
        SafeFileHandle file = FileView.OpenHandle(path, Description, FileMode.Open);

        // A link may have been put in place since the check.
        if (RealPath.OfOpenFile(file) is { } opened && !RealPath.IsInside(root, opened))
        {
            file.Dispose();
            throw Escapes();
        }

        return new(new FileView(file, Description));
    }

    // Both kinds of slash are checked everywhere, so that a stored name is as safe on one system as on another.
    private static bool IsPlainRelativeName(string file)
    {
        if (file.Length == 0 || file.Contains('\0'))
            return false;
        bool isRooted = file is ['/' or '\\', ..] or [_, ':', ..];
        bool climbs = file.Split('/', '\\').Contains("..");
        bool namesDataStream = OperatingSystem.IsWindows() && file.Contains(':');
        return !isRooted && !climbs && !namesDataStream;
    }

    private (string Root, string Path) Resolve()
    {
        string folder = FolderOf(name.Alias, options)
            ?? throw new LobDriverException(LobErrorCode.UnknownDirectory, $"No directory has the alias '{name.Alias}'. Add it to LobOptions.BfileDirectories.");
        if (!IsPlainRelativeName(name.FileName))
            throw Escapes();
        try
        {
            string root = RealPath.Of(Path.GetFullPath(folder));
            string path = RealPath.Of(Path.Join(root, name.FileName));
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
