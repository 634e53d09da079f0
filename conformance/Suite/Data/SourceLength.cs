namespace LobDriver.Conformance;

/// <summary>As a test's parameter, binds a stream with and without its length.</summary>
public enum SourceLength
{
    Known,
    Unknown,
}
