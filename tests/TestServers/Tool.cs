using System.Diagnostics;

namespace LobDriver.TestServers;

internal static class Tool
{
    /// <summary>Runs a program quietly. If it fails, the exception holds what it printed.</summary>
    public static void Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;

        // Read only after a failure: on Windows a started server inherits the pipes and keeps them open.
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        process.WaitForExit();
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"{Path.GetFileName(start.FileName)} failed: {errors.Result}{output.Result}".TrimEnd());
    }
}
