using System.Net;
using System.Net.Sockets;

namespace LobDriver.TestServers;

internal static class Loopback
{
    public const string Host = "127.0.0.1";

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
