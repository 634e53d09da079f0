namespace LobDriver.Conformance;

/// <summary>As a test's parameter, runs it with each form of batch that a provider may send in a way of its own.</summary>
public enum BatchKind
{
    Plain,

    /// <summary>A prepared insert of nothing but parameters.</summary>
    BareInsert,

    /// <summary>A prepared insert with an expression.</summary>
    ComputedInsert,
}
