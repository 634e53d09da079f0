namespace LobDriver.Conformance;

/// <summary>Something that must exist for a behaviour to have a meaning.</summary>
public enum Premise
{
    None,
    KeylessTables,
    Partitions,
    Upserts,
    QuestionMarkOperator,
    ReachableLimit,
    InlineValues,
    SeparateValues,
}
