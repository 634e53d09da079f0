using LobDriver.Benchmarks;
using LobDriver.TestServers;

if (args is [MemoryProbe.Switch, .. var probeArguments])
    return await MemoryProbe.RunAsync(probeArguments);

Entry[] chosen = [.. Catalog.Entries.Where(entry => args.Length == 0 || args.Any(entry.Matches))];
if (!args.All(filter => chosen.Any(entry => entry.Matches(filter))))
{
    Console.Error.WriteLine("usage: dotnet run -c Release --project benchmarks -- [PART_OF_A_ROW_NAME ...]");
    Console.Error.WriteLine($"rows: {string.Join(' ', Catalog.Entries.Select(entry => entry.Name))}");
    return args is ["--help" or "-h"] ? 0 : 2;
}

int exitCode = 0;
Table.PrintHeader();
foreach (Entry entry in chosen)
{
    try
    {
        if (entry.Engine == Engine.PostgreSql && !PostgresServer.Shared.IsAvailable)
        {
            Table.PrintNote(entry.Name, $"skipped: {PostgresServer.Shared.UnavailableReason}");
            continue;
        }

        using var database = new ScratchStore(entry.Engine);
        await entry.Run(database.Database);
    }
    catch (Exception failure)
    {
        Table.PrintNote(entry.Name, $"FAILED: {failure.Message}");
        Console.Error.WriteLine(failure);
        exitCode = 1;
    }
}

return exitCode;
