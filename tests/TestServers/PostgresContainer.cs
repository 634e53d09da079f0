using DotNet.Testcontainers.Configurations;
using Microsoft.Extensions.Logging.Abstractions;
using Testcontainers.PostgreSql;

namespace LobDriver.TestServers;

/// <summary>PostgreSQL in Docker. If the process is killed, the Testcontainers reaper removes it.</summary>
internal sealed class PostgresContainer : IDisposable
{
    private const string Image = "postgres:17-alpine";

    private readonly PostgreSqlContainer _container = new PostgreSqlBuilder(Image)
        .WithPassword(Secret.Create())
        .WithLogger(NullLogger.Instance)
        .Build();

    public string ConnectionString => _container.GetConnectionString();

    public static PostgresContainer Start()
    {
        if (!DockerIsConfigured() || !DockerAnswers())
            throw new InvalidOperationException("No Docker engine answers.");

        var server = new PostgresContainer();
        try
        {
            Task.Run(() => server._container.StartAsync()).GetAwaiter().GetResult();
            return server;
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    public void Dispose() => Task.Run(() => _container.DisposeAsync().AsTask()).GetAwaiter().GetResult();

    // Looking for traces of an engine first spares a machine without one every connection attempt.
    private static bool DockerIsConfigured()
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string[] traces =
        [
            OperatingSystem.IsWindows() ? @"\\.\pipe\docker_engine" : "/var/run/docker.sock",
            Path.Join(Environment.GetEnvironmentVariable("XDG_RUNTIME_DIR") ?? "/run", "docker.sock"),
            Path.Join(home, ".docker"),
            Path.Join(home, ".testcontainers.properties"),
        ];
        return Environment.GetEnvironmentVariable("DOCKER_HOST") is { Length: > 0 } || traces.Any(Path.Exists);
    }

    // Testcontainers pings each endpoint it knows and keeps the first that answers.
    private static bool DockerAnswers()
    {
        Task<bool> probe = Task.Run(() => TestcontainersSettings.OS.DockerEndpointAuthConfig is not null);
        return probe.Wait(TimeSpan.FromSeconds(5)) && probe.Result;
    }
}
