using System.Diagnostics;

namespace LobDriver.TestServers;

/// <summary>A private temporary folder, and the account that owns it and runs programs in it.</summary>
internal sealed class ClusterFolder
{
    private const string Prefix = "lobdriver-postgres-";

    private readonly string? _owner;

    public ClusterFolder()
    {
        if (OperatingSystem.IsWindows() || !Environment.IsPrivilegedProcess)
        {
            FullName = Directory.CreateTempSubdirectory(Prefix).FullName;
            return;
        }

        // PostgreSQL refuses to run as root, and root's own TMPDIR may be closed to other accounts.
        _owner = UnprivilegedAccount();
        FullName = $"/tmp/{Prefix}{Guid.NewGuid():N}";
        Directory.CreateDirectory(FullName, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        HandOver(FullName);
    }

    public string FullName { get; }

    public string WriteFile(string name, string text)
    {
        string path = Path.Join(FullName, name);
        File.WriteAllText(path, text);
        HandOver(path);
        return path;
    }

    public ProcessStartInfo AsOwner(string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = FullName, UserName = _owner };

        // PGPORT and its kin are meant for the user's own server.
        foreach (string name in start.Environment.Keys.Where(name => name.StartsWith("PG", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(name);

        // On macOS the server does not start without a valid locale.
        start.Environment["LC_ALL"] = "C";
        return start;
    }

    private static string UnprivilegedAccount() =>
        File.ReadLines("/etc/passwd").Any(line => line.StartsWith("postgres:", StringComparison.Ordinal)) ? "postgres" : "nobody";

    private void HandOver(string path)
    {
        if (_owner is not null)
            Tool.Run(new ProcessStartInfo("chown", [_owner, path]));
    }
}
