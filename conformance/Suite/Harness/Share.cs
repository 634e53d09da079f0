using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace LobDriver.Conformance;

/// <summary>The part of the suite that runs: all of it, or what LOBDRIVER_SHARE picks, as in <c>10:7</c> for ten percent under seed 7.</summary>
internal static class Share
{
    private const string Variable = "LOBDRIVER_SHARE";

    private static readonly string? Setting = Environment.GetEnvironmentVariable(Variable);

    /// <summary>Whether the run with this name belongs to the share. The answer depends on nothing but the name and the setting.</summary>
    public static bool Includes(string run)
    {
        if (string.IsNullOrEmpty(Setting))
            return true;
        if (Setting.Split(':') is not [var size, var seed] || !int.TryParse(size, NumberStyles.None, CultureInfo.InvariantCulture, out var percent))
            throw new InvalidOperationException($"{Variable} is '{Setting}'. Give a percentage and a seed, as in 10:7.");

        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{seed} {run}"));
        return BitConverter.ToUInt32(hash) % 100 < percent;
    }
}
