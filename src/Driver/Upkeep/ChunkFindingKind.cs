namespace LobDriver;

/// <summary>What <see cref="ChunkedLobs.Verify"/> can find in a column. The first four are faults.</summary>
public enum ChunkFindingKind
{
    /// <summary>Its pointers lead nowhere.</summary>
    LostValues,

    /// <summary>It is not chunked, and has pointers to values that will be freed with their last chunked row.</summary>
    UnprotectedCopies,

    /// <summary>Its values are under a key that a rotation has replaced, and would be lost with that key.</summary>
    FormerKey,

    /// <summary>Its triggers are missing or disabled, or have been since the last vacuum.</summary>
    DisabledTriggers,

    /// <summary>It is not chunked, and has pointers to values that are retained for as long as it has them.</summary>
    RetainedCopies,

    /// <summary>Its values are under a key that it does not name, as <c>SetOptions</c> on it or on them leaves them.</summary>
    OtherKey,

    /// <summary>This role cannot see all its rows.</summary>
    NotSearched,
}
