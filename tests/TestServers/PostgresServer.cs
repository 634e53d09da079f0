namespace LobDriver.TestServers;

/// <summary>The PostgreSQL server that tests and benchmarks use. Thread-safe.</summary>
public sealed class PostgresServer
{
    private const string Variable = "LOBDRIVER_POSTGRES";

    private static readonly Lazy<PostgresServer> SharedServer = new(Find);

    private readonly string? _connectionString;

    private PostgresServer(string? connectionString, string unavailableReason = "")
    {
        _connectionString = connectionString;
        UnavailableReason = unavailableReason;
    }

    /// <summary>
    /// One server for the process: a throwaway cluster from LOBDRIVER_POSTGRES_BIN, else the server in LOBDRIVER_POSTGRES,
    /// else a container, else a throwaway cluster from installed binaries.
    /// What is started here is removed when the process ends.
    /// </summary>
    /// <exception cref="InvalidOperationException">There is no server and CI is true.</exception>
    public static PostgresServer Shared => SharedServer.Value;

    public bool IsAvailable => _connectionString is not null;

    /// <summary>Why there is no server and how to get one; empty when there is one.</summary>
    public string UnavailableReason { get; }

    public string ConnectionString => _connectionString ?? throw new InvalidOperationException(UnavailableReason);

    /// <summary>Creates an empty database with the C locale, in UTF-8 unless another server encoding is named.</summary>
    public ScratchDatabase CreateDatabase(string? encoding = null) => new(ConnectionString, encoding ?? "UTF8");

    private static PostgresServer Find()
    {
        if (PostgresBinaries.Chosen is not null)
            return new(StartCluster());
        if (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } configured)
            return new(configured);

        List<string> failures = [];
        if ((TryStart(StartContainer, failures) ?? TryStart(StartCluster, failures)) is { } started)
            return new(started);

        string reason = $"No PostgreSQL server. Set {Variable} to a connection string whose user may create databases, "
            + $"start Docker, or install PostgreSQL (apt-get install postgresql, brew install postgresql). {string.Join(' ', failures)}";
        return string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase)
            ? throw new InvalidOperationException($"CI=true requires PostgreSQL. {reason}")
            : new(null, reason);
    }

    private static string? TryStart(Func<string> start, List<string> failures)
    {
        try
        {
            return start();
        }
        catch (Exception failure)
        {
            failures.Add(failure.Message);
            return null;
        }
    }

    private static string StartContainer()
    {
        PostgresContainer container = PostgresContainer.Start();
        DisposeAtExit(container);
        return container.ConnectionString;
    }

    private static string StartCluster()
    {
        ThrowawayCluster cluster = ThrowawayCluster.Create();
        DisposeAtExit(cluster);
        return cluster.ConnectionString;
    }

    private static void DisposeAtExit(IDisposable server) => AppDomain.CurrentDomain.ProcessExit += (_, _) => server.Dispose();
}
