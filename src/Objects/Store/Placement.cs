namespace LobDriver.Objects;

/// <summary>Where a write has put an object, and where it is if that write is undone.</summary>
/// <param name="Store">The store.</param>
/// <param name="Schema">The schema.</param>
/// <param name="Id">The id.</param>
/// <param name="Version">Differs after each save, and never comes back.</param>
internal sealed record Placement(StoreCore Store, string Schema, long Id, long Version)
{
    /// <summary>Null for an object that was read.</summary>
    public WriteOutcome? Write { get; init; }

    public Placement? Earlier { get; init; }

    /// <summary>Gives the latest placement that has not been undone.</summary>
    public static Placement? Standing(Placement? latest)
    {
        while (latest?.Write?.Fate == WorkFate.RolledBack)
            latest = latest.Earlier;
        return latest;
    }

    /// <summary>Gives this placement without the earlier ones that no rollback can return to.</summary>
    public Placement Trimmed()
    {
        if (Earlier is null)
            return this;
        if (Write?.Fate != WorkFate.Pending)
            return this with { Earlier = null };
        return Earlier.Write?.EndsWith(Write) == true ? this with { Earlier = Earlier.Earlier } : this;
    }
}
