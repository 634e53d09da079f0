using System.Diagnostics;

namespace LobDriver.Samples.Tests;

/// <summary>The FileServer sample as a process on a free port.</summary>
internal sealed class RunningServer : IDisposable
{
    private const string Listening = "Now listening on: ";

    private readonly Process _process;

    private RunningServer(Process process, Uri address)
    {
        _process = process;
        Client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address, Timeout = TimeSpan.FromMinutes(5) };
    }

    public HttpClient Client { get; }

    public long PeakMemory
    {
        get
        {
            _process.Refresh();
            return _process.PeakWorkingSet64;
        }
    }

    public static async Task<RunningServer> StartAsync(string tempFolder, params string[] arguments)
    {
        Process process = SampleRun.Launch("FileServer", tempFolder, ["--port", "0", .. arguments]);
        while (await process.StandardOutput.ReadLineAsync(TestContext.Current.CancellationToken) is { } line)
        {
            if (line.Split(Listening) is not [_, string address])
                continue;
            _ = process.StandardOutput.BaseStream.CopyToAsync(Stream.Null);
            return new RunningServer(process, new Uri(address));
        }

        throw new InvalidOperationException($"The server did not start: {await process.StandardError.ReadToEndAsync()}");
    }

    public void Dispose()
    {
        Client.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
