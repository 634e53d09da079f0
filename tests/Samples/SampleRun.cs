using System.Diagnostics;

namespace LobDriver.Samples.Tests;

/// <summary>What a sample printed and returned when run as a process.</summary>
internal sealed record SampleRun(int ExitCode, string Output, string Errors)
{
    public static async Task<SampleRun> StartAsync(string sample, string tempFolder, IEnumerable<string> arguments, byte[]? input = null)
    {
        CancellationToken token = TestContext.Current.CancellationToken;
        using Process process = Launch(sample, tempFolder, arguments);
        using CancellationTokenRegistration kill = token.Register(process.Kill);
        Task<string> output = process.StandardOutput.ReadToEndAsync(token);
        Task<string> errors = process.StandardError.ReadToEndAsync(token);
        await using (Stream pipe = process.StandardInput.BaseStream)
            await pipe.WriteAsync(input, token);
        await process.WaitForExitAsync(token);
        return new(process.ExitCode, await output, await errors);
    }

    /// <summary>The rest of the one output line that starts with the label.</summary>
    public string this[string label] =>
        Assert.Single(Output.Split('\n'), line => line.StartsWith(label, StringComparison.Ordinal))[label.Length..].Trim();

    /// <summary>The sample's own output folder, in the configuration of these tests.</summary>
    public static string FolderOf(string sample) => Path.Join(AppContext.BaseDirectory, "..", "..", sample, new DirectoryInfo(AppContext.BaseDirectory).Name);

    public static Process Launch(string sample, string tempFolder, IEnumerable<string> arguments)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(dotnet, [Path.Join(FolderOf(sample), $"{sample}.dll"), .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["TMPDIR"] = tempFolder, ["TMP"] = tempFolder, ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1" },
        };
        return Process.Start(start)!;
    }
}
