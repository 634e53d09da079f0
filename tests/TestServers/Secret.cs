using System.Security.Cryptography;

namespace LobDriver.TestServers;

internal static class Secret
{
    public static string Create() => RandomNumberGenerator.GetHexString(32);
}
