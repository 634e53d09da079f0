using System.Runtime.CompilerServices;
using SQLitePCL;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>Lets a token stop the running statement alone, where sqlite3_interrupt would stop every open one.</summary>
internal sealed class ProgressHandler(sqlite3 connection) : CallbackSlot(connection)
{
    private const int InstructionsPerCall = 10_000;

    private readonly StrongBox<CancellationToken> _stop = new();

    public void StopOn(CancellationToken token)
    {
        _stop.Value = token;
        if (token.CanBeCanceled)
            Take();
    }

    protected override IDisposable? RegistrationIn(hook_handles registrations) => registrations.progress;

    protected override void Register() => sqlite3_progress_handler(Connection, InstructionsPerCall, MustStop, _stop);

    protected override void Unregister() => sqlite3_progress_handler(Connection, 0, null, null);

    protected override object Chain(object theirs) => new progress_hook_info(stop => ((progress_hook_info)theirs).call() | MustStop(stop), _stop);

    private static int MustStop(object stop) => ((StrongBox<CancellationToken>)stop).Value.IsCancellationRequested ? 1 : 0;
}
