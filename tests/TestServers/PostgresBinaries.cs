using System.Text.RegularExpressions;

namespace LobDriver.TestServers;

/// <summary>Finds the programs of an installed PostgreSQL server.</summary>
internal static partial class PostgresBinaries
{
    // A client-only package can ship initdb and pg_ctl without the server.
    private static readonly string[] RequiredPrograms = ["initdb", "pg_basebackup", "pg_ctl", "postgres"];

    /// <summary>The folder that LOBDRIVER_POSTGRES_BIN names, which rules out all others.</summary>
    public static string? Chosen => Environment.GetEnvironmentVariable("LOBDRIVER_POSTGRES_BIN") is { Length: > 0 } folder ? folder : null;

    public static string? FindFolder() =>
        (Chosen is null ? Candidates() : [Chosen]).FirstOrDefault(folder => RequiredPrograms.All(program => File.Exists(PathOf(folder, program))));

    public static string PathOf(string folder, string program) =>
        Path.GetFullPath(Path.Join(folder, OperatingSystem.IsWindows() ? $"{program}.exe" : program));

    private static IEnumerable<string> Candidates() =>
    [
        .. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
        .. NewestFirst("/usr/lib/postgresql", "*"),
        .. NewestFirst("/usr", "pgsql-*"),
        .. NewestFirst("/opt/homebrew/opt", "postgresql*"),
        .. NewestFirst("/usr/local/opt", "postgresql*"),
        .. NewestFirst("/home/linuxbrew/.linuxbrew/opt", "postgresql*"),
        .. NewestFirst("/Applications/Postgres.app/Contents/Versions", "*"),
        .. NewestFirst(Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.ProgramFiles), "PostgreSQL"), "*"),
    ];

    private static IEnumerable<string> NewestFirst(string parent, string pattern) => Directory.Exists(parent)
        ? Directory.GetDirectories(parent, pattern).OrderByDescending(MajorVersion).Select(folder => Path.Join(folder, "bin"))
        : [];

    private static int MajorVersion(string folder) =>
        int.TryParse(Digits().Match(Path.GetFileName(folder)).ValueSpan, out int version) ? version : 0;

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
