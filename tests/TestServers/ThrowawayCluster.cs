using Npgsql;

namespace LobDriver.TestServers;

/// <summary>
/// A UTF-8 cluster run from installed binaries, on a free loopback port and behind a random password.
/// Disposal stops it and removes its files. Not thread-safe.
/// </summary>
public sealed class ThrowawayCluster : IDisposable
{
    private const string Superuser = "postgres";
    private const int PortAttempts = 3;

    // Without fsync the data survives a crash of the server, though not of the machine.
    private static readonly string[] DefaultSettings =
        ["listen_addresses = '127.0.0.1'", "unix_socket_directories = ''", "fsync = off", "max_connections = 200"];

    private readonly string _binaries;
    private readonly ClusterFolder _folder = new();
    private readonly ClusterWatchdog? _watchdog;
    private string _password = Secret.Create();
    private int _port;
    private bool _disposed;

    private ThrowawayCluster(string binaries)
    {
        _binaries = binaries;
        if (!OperatingSystem.IsWindows())
            _watchdog = new ClusterWatchdog(_folder, PostgresBinaries.PathOf(binaries, "pg_ctl"), DataFolder);
    }

    /// <summary>Whether this machine has the binaries that <see cref="Create"/> needs.</summary>
    public static bool IsSupported => PostgresBinaries.FindFolder() is not null;

    public string ConnectionString => new NpgsqlConnectionStringBuilder
    {
        Host = "127.0.0.1",
        Port = _port,
        Username = Superuser,
        Password = _password,
        Database = "postgres",
        GssEncryptionMode = GssEncryptionMode.Disable,
    }.ConnectionString;

    private string DataFolder => Path.Join(_folder.FullName, "data");

    private string LogFile => Path.Join(_folder.FullName, "server.log");

    /// <summary>Creates and starts a cluster. Each setting is a line of postgresql.conf.</summary>
    public static ThrowawayCluster Create(params IEnumerable<string> settings) => Launch(cluster =>
    {
        string passwordFile = cluster._folder.WriteFile("password", cluster._password);
        cluster.Run("initdb", "--username", Superuser, "--pwfile", passwordFile, "--auth=scram-sha-256", "--encoding=UTF8", "--locale=C", "--no-sync");
        File.AppendAllLines(Path.Join(cluster.DataFolder, "postgresql.conf"), [.. DefaultSettings, .. settings]);
    });

    public ScratchDatabase CreateDatabase() => new(ConnectionString, "UTF8");

    /// <summary>Creates and starts a read-only replica that streams from this cluster.</summary>
    public ThrowawayCluster CreateReplica() => Launch(replica =>
    {
        replica._password = _password;
        string passwords = replica._folder.WriteFile("passwords", $"*:*:*:{Superuser}:{_password}");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(passwords, UnixFileMode.UserRead);

        replica.Run("pg_basebackup", "--dbname", $"host=127.0.0.1 port={_port} user={Superuser} passfile='{passwords.Replace('\\', '/')}'", "--write-recovery-conf", "--checkpoint=fast", "--no-sync");
    });

    /// <summary>Starts the server again after <see cref="Stop"/>, on the same port.</summary>
    public void Start()
    {
        try
        {
            Run("pg_ctl", "start", "--wait", "--log", LogFile, "-o", $"-p {_port}");
        }
        catch (InvalidOperationException failure) when (File.Exists(LogFile))
        {
            throw new InvalidOperationException($"PostgreSQL did not start: {File.ReadAllText(LogFile)}", failure);
        }
    }

    /// <summary>Stops the server; in immediate mode it ends as in a crash, and recovers at the next start.</summary>
    public void Stop(bool immediate = false)
    {
        Run("pg_ctl", "stop", "--wait", "--mode", immediate ? "immediate" : "fast");
        using var pooled = new NpgsqlConnection(ConnectionString);
        NpgsqlConnection.ClearPool(pooled);
    }

    public void Dispose()
    {
        if (_disposed)
            return;
        _disposed = true;

        if (File.Exists(Path.Join(DataFolder, "postmaster.pid")))
            Stop(immediate: true);
        Directory.Delete(_folder.FullName, recursive: true);
        _watchdog?.Dispose();
    }

    private static ThrowawayCluster Launch(Action<ThrowawayCluster> fillDataFolder)
    {
        var cluster = new ThrowawayCluster(
            PostgresBinaries.FindFolder() ?? throw new InvalidOperationException("No PostgreSQL server binaries are installed."));
        try
        {
            fillDataFolder(cluster);
            cluster.StartOnFreePort();
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    private void StartOnFreePort()
    {
        for (int attempt = 1; ; attempt++)
        {
            _port = Loopback.FreePort();
            try
            {
                Start();
                return;
            }
            catch (InvalidOperationException) when (attempt < PortAttempts)
            {
                // Another process can take the port before the server binds it.
            }
        }
    }

    private void Run(string program, params IEnumerable<string> arguments) =>
        Tool.Run(_folder.AsOwner(PostgresBinaries.PathOf(_binaries, program), [.. arguments, "--pgdata", DataFolder]));
}
