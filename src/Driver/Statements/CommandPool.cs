using LobDriver.Chunks;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Transactions;

namespace LobDriver.Statements;

/// <summary>Keeps the provider commands of closed statements, so that the same SQL need not be prepared again.</summary>
internal sealed class CommandPool(ConnectionSession session)
{
    private const int MaxIdle = 64;

    private readonly Dictionary<SqlStatement, ProviderCommand> _idle = [];

    public ProviderCommand Take(SqlStatement statement, bool keepsPointers = false)
    {
        ProviderCommand command = _idle.Remove(statement, out ProviderCommand? idle) ? idle : Create(statement);
        (command as ChunkAwareCommand)?.KeepsPointers = keepsPointers;
        return command;
    }

    public void Return(SqlStatement statement, ProviderCommand command)
    {
        command.HasTimeLimit = false;
        if (_idle.Count == MaxIdle)
            Clear();
        if (statement.Text.Length > Planning.PlanCache.MaxCachedLength || !_idle.TryAdd(statement, command))
            command.Dispose();
    }

    public void Clear()
    {
        foreach (ProviderCommand command in _idle.Values)
            command.Dispose();
        _idle.Clear();
    }

    private ProviderCommand Create(SqlStatement statement)
    {
        ProviderCommand command = session.Provider.CreateCommand(statement);
        if (statement.Effect >= SqlEffect.Begins)
            return new WatchedCommand(session.Watch, TransactionStep.Of(statement), command);
        return ChunkTargets.Of(session, statement) is { } targets ? new ChunkAwareCommand(session, targets, command) : command;
    }
}
