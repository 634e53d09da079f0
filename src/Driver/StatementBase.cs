using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Statements;

namespace LobDriver;

/// <summary>What all kinds of statement share. A statement has at most one open result set.</summary>
public abstract class StatementBase : IDisposable, IAsyncDisposable
{
    private protected StatementBase(ConnectionSession session) => Runner = new StatementRunner(session, GetType());

    private protected StatementRunner Runner { get; }

    /// <summary>Closes the statement and its result set.</summary>
    public void Dispose()
    {
        IoMode.Result(Runner.CloseAsync(IoMode.Sync));
        GC.SuppressFinalize(this);
    }

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return Runner.CloseAsync(IoMode.Async(default));
    }
}
