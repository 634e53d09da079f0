namespace LobDriver.Lobs;

/// <summary>How many units a change took away and brought, not counting a gap.</summary>
internal readonly record struct EditResult(long Removed, long Inserted);
