namespace LobDriver.Conformance;

/// <summary>As a test's parameter, runs it on every kind of table that the storage allows.</summary>
public enum TableShape
{
    IntegerKey,
    TextKey,
    CompositeKey,
    LobFirst,
    QuotedNames,
    OtherSchema,
    ColumnNamedLikeRowId,
    Partitioned,
    NoKey,
    NoKeyColumnNamedLikeRowId,
    NoKeyNullableUnique,
    NoKeyPartitioned,
}
