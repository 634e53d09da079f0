namespace LobDriver.Cli;

internal static class CommandBuilder
{
    /// <summary>Builds a command from its options and arguments.</summary>
    public static Command Define(string name, string description, Symbol[] symbols, Func<ParseResult, CancellationToken, Task<int>> run)
    {
        var command = new Command(name, description);
        foreach (Option option in symbols.OfType<Option>())
            command.Add(option);
        foreach (Argument argument in symbols.OfType<Argument>())
            command.Add(argument);
        command.SetAction(run);
        return command;
    }
}
