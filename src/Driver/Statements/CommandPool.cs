using LobDriver.Providers;

namespace LobDriver.Statements;

/// <summary>Keeps the provider commands of closed statements, so that the same SQL need not be prepared again.</summary>
internal sealed class CommandPool(ProviderSession provider)
{
    private const int MaxIdle = 64;

    private readonly Dictionary<SqlStatement, ProviderCommand> _idle = [];

    public ProviderCommand Take(SqlStatement statement) => _idle.Remove(statement, out ProviderCommand? command) ? command : provider.CreateCommand(statement);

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
}
