namespace LobDriver.PostgreSql;

/// <summary>
/// Follows keyless rows through this connection's own LOB writes, each of which gives the row a new physical id.
/// After a rollback an older id is the visible one again, so a lineage lists them all; at most one is visible.
/// </summary>
internal sealed class RowLineages
{
    private const int MaxIds = 1 << 16;

    private readonly Dictionary<string, List<string>> _byId = [];

    /// <summary>Forgets the ids that can never be visible again, except the first, by which locators compare rows.</summary>
    public static void Settle(List<string> lineage, string committedId)
    {
        string first = lineage[0];
        lineage.RemoveAll(id => id != first && id != committedId);
    }

    /// <summary>Gives the ids that the row may have now, starting from those already known.</summary>
    public List<string> Follow(List<string> known) => _byId.GetValueOrDefault(known[^1]) ?? known;

    public void Add(List<string> lineage, string newId)
    {
        if (_byId.Count >= MaxIds)
            _byId.Clear();
        _byId[lineage[^1]] = lineage;
        _byId[newId] = lineage;
        lineage.Add(newId);
    }
}
