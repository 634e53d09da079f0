using System.Diagnostics;

namespace LobDriver.TestServers;

/// <summary>
/// Stops and removes a cluster when this process is killed: a shell waits on a pipe that the system then closes.
/// Windows has no such shell, so a killed process leaves its cluster behind there.
/// </summary>
internal sealed class ClusterWatchdog : IDisposable
{
    // The waiting shell leaves the process tree and, where setsid exists, the process group, as a kill may take either whole.
    private const string Script = """
        cd /
        trap '' HUP INT TERM
        exec 3<&0 >/dev/null 2>&1
        $(command -v setsid) sh -c 'read -r disarmed || { "$0" stop -m immediate -D "$1"; rm -rf "$2"; }' "$0" "$@" <&3 &
        """;

    private readonly Process _shell;

    public ClusterWatchdog(ClusterFolder folder, string pgCtl, string dataFolder)
    {
        ProcessStartInfo start = folder.AsOwner("/bin/sh", "-c", Script, pgCtl, dataFolder, folder.FullName);
        start.RedirectStandardInput = true;
        _shell = Process.Start(start)!;
    }

    /// <summary>Ends the watch and leaves the cluster alone.</summary>
    public void Dispose()
    {
        using (_shell)
        {
            try
            {
                using StreamWriter pipe = _shell.StandardInput;
                pipe.WriteLine();
            }
            catch (IOException)
            {
                // The shell has already gone.
            }
        }
    }
}
