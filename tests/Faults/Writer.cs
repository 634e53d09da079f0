using System.Diagnostics;
using System.Globalization;

namespace LobDriver.Faults;

/// <summary>The process that gets killed. It makes numbered changes without end, and prints a line after each.</summary>
internal static class Writer
{
    public const string Switch = "--writer";

    public static async Task<Process> StartAsync(Site site, int firstChange)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        Process child = Process.Start(new ProcessStartInfo(dotnet, [typeof(Writer).Assembly.Location, Switch]) { RedirectStandardInput = true, RedirectStandardOutput = true })!;

        // On the command line, the password would be visible to other users.
        await child.StandardInput.WriteLineAsync($"{site.Storage}\n{site.DirectConnectionString}\n{site.SpillFolder}\n{firstChange}");
        return child;
    }

    public static async Task<int> RunAsync()
    {
        var storage = Storage.Named(Console.ReadLine()!);
        using LobConnection db = storage.Open(Console.ReadLine()!, Console.ReadLine()!);
        int number = int.Parse(Console.ReadLine()!, CultureInfo.InvariantCulture);

        // The input ends if the parent dies.
        for (Task orphaned = Task.Run(Console.ReadLine); !orphaned.IsCompleted; number++)
        {
            await Change.Numbered(number, storage.IsText).Run(new Client(db, storage.IsText, isAsync: number % 2 == 0));
            Console.WriteLine();
        }

        return 1;
    }
}
