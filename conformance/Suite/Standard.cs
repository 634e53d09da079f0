namespace LobDriver.Conformance;

/// <summary>Where a behaviour comes from.</summary>
public enum Standard
{
    Jdbc,
    Occi,
    DbmsLob,
    LobDriver,
}
