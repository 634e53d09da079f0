namespace LobDriver.Conformance;

/// <summary>Among a call's values, an OUT parameter, or with an input an INOUT one.</summary>
internal sealed record Output(object? Input)
{
    public static Output Out { get; } = new(Input: null);
}
