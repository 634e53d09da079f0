using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace LobDriver.Faults;

/// <summary>Relays connections on loopback to the test's own server.</summary>
internal sealed class Proxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly int _serverPort;

    public Proxy(string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString);
        _serverPort = settings.Port;
        _listener.Start();
        settings.Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
        ConnectionString = settings.ConnectionString;
        _ = Task.Run(AcceptAsync);
    }

    public string ConnectionString { get; }

    /// <summary>Told the size of each packet, and whether it goes to the server. If it gives a count, only that many bytes pass and the connection is cut.</summary>
    public Func<int, bool, int?>? OnPacket { get; set; }

    public void Dispose() => _listener.Dispose();

    // Each of these ends when its socket closes.
    private async Task AcceptAsync()
    {
        while (true)
            _ = RelayAsync(await _listener.AcceptTcpClientAsync());
    }

    private async Task RelayAsync(TcpClient accepted)
    {
        using TcpClient client = accepted, server = new();
        await server.ConnectAsync(IPAddress.Loopback, _serverPort);
        client.NoDelay = server.NoDelay = true;
        await Task.WhenAny(PassAsync(client.GetStream(), server.GetStream(), toServer: true), PassAsync(server.GetStream(), client.GetStream(), toServer: false));
    }

    private async Task PassAsync(Stream from, Stream to, bool toServer)
    {
        byte[] buffer = new byte[64 << 10];
        int? cut = null;
        for (int count; cut is null && (count = await from.ReadAsync(buffer)) > 0;)
            await to.WriteAsync(buffer.AsMemory(0, (cut = OnPacket?.Invoke(count, toServer)) ?? count));
    }
}
