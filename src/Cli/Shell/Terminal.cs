using System.Text;
using Spectre.Console;

namespace LobDriver.Cli;

/// <summary>The process's streams and environment.</summary>
/// <param name="Input">Standard input.</param>
/// <param name="Output">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="Variable">Reads an environment variable.</param>
internal sealed record Terminal(Stream Input, Stream Output, TextWriter Error, Func<string, string?> Variable)
{
    public static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    /// <summary>The width of standard output, if that is a terminal.</summary>
    public int? Width { get; init; }

    public bool ShowsProgress { get; init; }

    public TextWriter Text => field ??= new StreamWriter(Output, Utf8) { AutoFlush = true };

    public static Terminal OfProcess()
    {
        if (!Console.IsOutputRedirected)
            Console.OutputEncoding = Utf8;
        return new(Console.OpenStandardInput(), PipeOutput.Open(), Console.Error, Environment.GetEnvironmentVariable)
        {
            Width = Console.IsOutputRedirected || Console.WindowWidth < 20 ? null : Console.WindowWidth,
            ShowsProgress = !Console.IsErrorRedirected,
        };
    }

    /// <summary>Keeps a value from acting as a terminal's control sequence.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter => letter < ' ' ? (char)('\u2400' + letter) : char.IsControl(letter) ? '\uFFFD' : letter));

    public void Report(string message) => Error.WriteLine($"lobdriver: {Printable(message.ReplaceLineEndings(" "))}");

    public void Say(FormattableString line) => Text.WriteLine(Printable(FormattableString.Invariant(line)));

    /// <summary>Runs work, and meanwhile shows how far it has got.</summary>
    public Task<T> WithProgressAsync<T>(string unit, Func<IProgress<long>?, Task<T>> work) => !ShowsProgress ? work(null)
        : AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Error), Interactive = InteractionSupport.Yes }).Status().StartAsync("Starting", status => work(new Counter(status, unit)));

    private sealed class Counter(StatusContext status, string unit) : IProgress<long>
    {
        public void Report(long value) => status.Status = FormattableString.Invariant($"{value:N0} {unit}");
    }
}
