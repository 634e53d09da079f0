using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Data.Common;

namespace LobDriver.Cli;

/// <summary>The command tree, and what becomes of each kind of failure.</summary>
internal static class Tool
{
    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken token)
    {
        var root = new Command("lobdriver", "Reads and writes large values in SQLite, PostgreSQL and Oracle, and turns relations into objects.") { new HelpOption(), new VersionOption() };
        foreach (Command command in new LobCommands(terminal).All().Concat(new DatabaseCommands(terminal).All()).Concat([new OgreCommands(terminal).Group(), new ObjectCommands(terminal).Group(), Demo.Command(terminal)]))
            root.Add(command);

        // An argument that starts with @ is a value, not a file to read.
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors is [ParseError first, ..])
                throw new UsageException($"{Database.WithoutSecrets(first.Message, arguments)} See '{string.Join(' ', PathOf(parsed.CommandResult))} --help'.");

            // Rolling a large run back takes a while.
            return await parsed.InvokeAsync(new() { Output = terminal.Text, Error = terminal.Error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeSpan.FromMinutes(1) }, token);
        }
        catch (OperationCanceledException)
        {
            terminal.Report("Interrupted.");
            return ExitCodes.Interrupted;
        }
        catch (OutputClosedException)
        {
            return ExitCodes.OutputClosed;
        }
        catch (Exception failure) when (failure is UsageException or DbException or IOException or UnauthorizedAccessException or InvalidOperationException or NotSupportedException or ArgumentException)
        {
            terminal.Report(failure is ArgumentException { ParamName: { } name } ? failure.Message.Split($" (Parameter '{name}')")[0] : failure.Message);
            return failure is UsageException ? ExitCodes.Misused : ExitCodes.Failed;
        }
    }

    private static IEnumerable<string> PathOf(CommandResult result) => (result.Parent is CommandResult parent ? PathOf(parent) : []).Append(result.Command.Name);
}
