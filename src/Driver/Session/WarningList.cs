namespace LobDriver.Session;

/// <summary>The first warnings of one execution.</summary>
internal sealed class WarningList
{
    private const int MaxWarnings = 1000;

    private List<LobWarning>? _warnings;

    public IReadOnlyList<LobWarning> ToList() => [.. _warnings ?? []];

    public void Add(LobWarning warning)
    {
        _warnings ??= [];
        if (_warnings.Count < MaxWarnings)
            _warnings.Add(warning);
    }

    public void Clear() => _warnings = null;
}
