using LobDriver.Caches;
using LobDriver.Providers;
using LobDriver.Transactions;

namespace LobDriver.Session;

/// <summary>Makes the provider's commands, and keeps those of closed statements so that the same SQL need not be prepared again.</summary>
internal sealed class CommandPool(ConnectionSession session)
{
    private const int MaxIdle = 64;

    private readonly Dictionary<(SqlStatement Statement, bool KeepsPointers), ProviderCommand> _idle = [];

    /// <inheritdoc cref="IChunkEngine.Wrap" path="/param"/>
    public ProviderCommand Take(SqlStatement statement, bool keepsPointers = false) =>
        _idle.Remove((statement, keepsPointers), out ProviderCommand? idle) ? idle : Create(statement, keepsPointers);

    public void Return(SqlStatement statement, ProviderCommand command, bool keepsPointers = false)
    {
        command.HasTimeLimit = false;
        if (_idle.Count == MaxIdle)
            Clear();
        if (statement.Text.Length > ScriptCache.MaxCachedLength || !_idle.TryAdd((statement, keepsPointers), command))
            command.Dispose();
    }

    public void Clear()
    {
        foreach (ProviderCommand command in _idle.Values)
            command.Dispose();
        _idle.Clear();
    }

    private ProviderCommand Create(SqlStatement statement, bool keepsPointers)
    {
        ProviderCommand command = session.ProviderSession.CreateCommand(statement);
        if (statement.Effect >= SqlEffect.Begins)
            return new WatchedCommand(session.Watch, TransactionStep.Of(statement), command);
        return session.Chunks.Wrap(statement, command, keepsPointers);
    }
}
