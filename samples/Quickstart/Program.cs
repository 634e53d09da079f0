using System.Data.Common;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using LobDriver;
using Quickstart;

if (args is ["--help" or "-h"])
{
    Console.WriteLine(Arguments.Usage);
    return 0;
}

if (Arguments.Parse(args) is not { } arguments)
    return Fail(Arguments.Usage, exitCode: 2);

// A signal cancels the work instead of ending the process, so the clean-up runs.
using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel);

if (!File.Exists(arguments.File))
    return Fail($"error: '{arguments.File}' is not a file.");

try
{
    await using FileStream file = File.OpenRead(arguments.File);
    await (arguments.Postgres is null
        ? Databases.RunOnSqliteAsync(file, stop.Token)
        : Databases.RunOnPostgresAsync(file, arguments.Postgres, stop.Token));
    return 0;
}
catch (OperationCanceledException)
{
    return Fail("Cancelled.", exitCode: 130);
}
catch (LobDriverException error) when (error.Code == LobErrorCode.TooLarge && arguments.Postgres is null)
{
    return Fail("error: The file is too large for a SQLite BLOB, which holds about 1 GB. With --postgres it goes into a large object.");
}
catch (Exception error) when (error is DbException or IOException or SocketException or UnauthorizedAccessException or ArgumentException)
{
    return Fail($"error: {error.Message}");
}

void Cancel(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

static int Fail(string message, int exitCode = 1)
{
    Report.Status("");
    Console.Error.WriteLine(message.ReplaceLineEndings(" "));
    return exitCode;
}
