namespace LobDriver.Conformance;

/// <summary>Where a behaviour comes from.</summary>
internal enum Standard
{
    Jdbc,
    Occi,
    DbmsLob,
    LobDriver,
}
