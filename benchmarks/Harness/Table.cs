using System.Runtime.InteropServices;

namespace LobDriver.Benchmarks;

/// <summary>Prints each line as soon as it is measured.</summary>
internal static class Table
{
    private const int NameWidth = 22;

    public static void PrintHeader()
    {
        Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}, {Environment.ProcessorCount} cores. Times are medians.");
        Console.WriteLine();
        PrintCells("Row", "Mode", "LobDriver", "Plain", "Tuned", "Plain / LobDriver", "LobDriver / tuned");
    }

    public static void Print(string name, Io io, Row row, Medians medians)
    {
        double seconds = medians.LobDriver.Seconds;
        Goal? againstPlain = medians.Plain is { } plain ? Goal.AtLeast(plain.Seconds / seconds, row.SpeedUpGoal) : null;
        Goal againstTuned = Goal.AtMost(seconds / medians.Tuned.Seconds, row.TunedGoal);
        PrintCells(name, io.Name, Time(medians.LobDriver), Time(medians.Plain), Time(medians.Tuned), $"{againstPlain?.ToString() ?? "-"}", $"{againstTuned}");
        foreach (Goal goal in row.OtherGoals(medians))
            Print("", io, goal);
    }

    public static void Print(string name, Io io, Goal goal) => PrintNote(name, $"{io.Name,-5}  {goal}");

    public static void PrintNote(string name, string text) => Console.WriteLine($"{name,-NameWidth} {text}");

    private static void PrintCells(string name, string mode, string lobDriver, string plain, string tuned, string againstPlain, string againstTuned) =>
        PrintNote(name, $"{mode,-5} {lobDriver,11} {plain,11} {tuned,11} {againstPlain,24} {againstTuned,22}");

    private static string Time(Cost? cost) => cost switch
    {
        null => "-",
        { Seconds: < 0.01 } => $"{cost.Seconds * 1000:F3} ms",
        _ => $"{cost.Seconds * 1000:F1} ms",
    };
}
