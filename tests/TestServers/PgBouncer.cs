using System.Diagnostics;
using Npgsql;

namespace LobDriver.TestServers;

/// <summary>PgBouncer in transaction mode before a PostgreSQL server, on a free loopback port.</summary>
public sealed class PgBouncer : IDisposable
{
    // The shell ends the pooler when its input closes, which it also does if this process is killed.
    private const string Supervisor = """
        "$0" --quiet "$1/pgbouncer.ini" &
        read -r _
        kill $!
        wait
        rm -rf "$1"
        """;

    private static readonly TimeSpan TimeToStart = TimeSpan.FromSeconds(30);

    private readonly int _port = Loopback.FreePort();
    private readonly ClusterFolder _folder = new();
    private readonly NpgsqlConnectionStringBuilder _server;
    private readonly Process _shell;

    /// <param name="serverConnectionString">The server, and the one user that may connect.</param>
    /// <param name="discardsState">Whether to reset the session after every transaction, so that relying on its state fails each time and not only under load.</param>
    public PgBouncer(string serverConnectionString, bool discardsState)
    {
        string program = FindProgram() ?? throw new InvalidOperationException(UnavailableReason);
        _server = new NpgsqlConnectionStringBuilder(serverConnectionString);
        string users = _folder.WriteFile("users", $"{Quoted(_server.Username)} {Quoted(_server.Password)}\n");
        _folder.WriteFile("pgbouncer.ini", FormattableString.Invariant($"""
            [databases]
            * = host={_server.Host} port={_server.Port}

            [pgbouncer]
            listen_addr = {Loopback.Host}
            listen_port = {_port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {users}
            admin_users = {_server.Username}
            pool_mode = transaction
            server_round_robin = 1
            server_reset_query = DISCARD ALL
            server_reset_query_always = {(discardsState ? 1 : 0)}
            max_client_conn = 500

            """));

        ProcessStartInfo start = _folder.AsOwner("/bin/sh", "-c", Supervisor, program, _folder.FullName);
        start.RedirectStandardInput = true;
        _shell = Process.Start(start)!;
        WaitUntilItAnswers(Through(serverConnectionString));
    }

    /// <summary>Why PgBouncer cannot run here; null if it can.</summary>
    public static string? UnavailableReason => FindProgram() is null ? "No PgBouncer. Install it (apt-get install pgbouncer, brew install pgbouncer)." : null;

    /// <summary>Gives the connection string that reaches the same database through the pooler.</summary>
    public string Through(string connectionString) =>
        new NpgsqlConnectionStringBuilder(connectionString) { Host = Loopback.Host, Port = _port, NoResetOnClose = true }.ConnectionString;

    /// <summary>Retires the connections to the server, so that changed defaults of a database apply from the next transaction.</summary>
    public void Reconnect()
    {
        // The console knows only the simple protocol, which Npgsql does not speak.
        ProcessStartInfo psql = _folder.AsOwner("psql", "--no-psqlrc", "--command", "RECONNECT", $"host={Loopback.Host} port={_port} dbname=pgbouncer");
        psql.Environment["PGUSER"] = _server.Username;
        psql.Environment["PGPASSWORD"] = _server.Password;
        Tool.Run(psql);
    }

    public void Dispose()
    {
        _shell.StandardInput.Close();
        _shell.WaitForExit();
        _shell.Dispose();
    }

    private static string Quoted(string? text) => $"\"{text?.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private static string? FindProgram()
    {
        string[] path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        return path.Append("/usr/sbin").Select(folder => Path.Join(folder, "pgbouncer")).FirstOrDefault(File.Exists);
    }

    private static void WaitUntilItAnswers(string connectionString)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                using var connection = new NpgsqlConnection($"{connectionString};Pooling=false");
                connection.Open();
                return;
            }
            catch (NpgsqlException) when (waited.Elapsed < TimeToStart)
            {
                Thread.Sleep(20);
            }
        }
    }
}
