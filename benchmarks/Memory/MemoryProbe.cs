using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;

namespace LobDriver.Benchmarks;

/// <summary>The child process of <see cref="MemoryRow"/>. It prints by how many bytes its peak resident memory grew.</summary>
internal static class MemoryProbe
{
    public const string Switch = "--memory-probe";

    private const int WarmUpLength = Payload.MiB;

    public static async Task<long> LaunchAsync(Database database, Io io, long length)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string[] arguments = [typeof(MemoryProbe).Assembly.Location, Switch, $"{database.Engine}", io.Name, $"{length}"];
        using Process child = Process.Start(new ProcessStartInfo(dotnet, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true })!;

        // On the command line, the password would be visible to other users.
        await child.StandardInput.WriteLineAsync(database.ConnectionString);
        string output = await child.StandardOutput.ReadToEndAsync();
        await child.WaitForExitAsync();
        return child.ExitCode == 0
            ? long.Parse(output, CultureInfo.InvariantCulture)
            : throw new InvalidOperationException($"The memory probe ended with code {child.ExitCode}.");
    }

    public static async Task<int> RunAsync(string[] arguments)
    {
        var database = new Database(Enum.Parse<Engine>(arguments[0]), Console.ReadLine()!);
        Io io = Io.Modes.Single(mode => mode.Name == arguments[1]);
        using LobConnection connection = database.OpenWithLobs();

        await RoundTripAsync(connection, io, WarmUpLength);
        database.Execute("delete from files");

        long before = PeakMemory();
        await RoundTripAsync(connection, io, long.Parse(arguments[2], CultureInfo.InvariantCulture));
        Console.WriteLine(PeakMemory() - before);
        return 0;
    }

    private static async Task RoundTripAsync(LobConnection connection, Io io, long length)
    {
        using var source = new GeneratedStream(length);
        using PreparedStatement insert = connection.PrepareStatement("insert into files (id, body) values (1, ?)");
        insert.SetBinaryStream(1, source);
        _ = io.IsAsync ? await insert.ExecuteUpdateAsync() : insert.ExecuteUpdate();

        await io.StreamBody(connection, async stream =>
        {
            var hash = new XxHash3();
            byte[] buffer = new byte[Consumer.StreamingPiece];
            long total = 0;
            for (int count; (count = await io.Read(stream, buffer)) > 0; total += count)
                hash.Append(buffer.AsSpan(0, count));
            Expect.That(total == length && hash.GetCurrentHashAsUInt64() == source.Hash, "the bytes read differ from the bytes stored");
        });
    }

    private static long PeakMemory()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64 > 0 ? process.PeakWorkingSet64 : throw new PlatformNotSupportedException("This system reports no peak memory.");
    }
}
