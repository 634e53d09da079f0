namespace LobDriver;

/// <summary>What becomes of the referring rows when the row that they refer to changes its key or is deleted.</summary>
public enum ReferentialAction
{
    /// <summary>The change fails if any remain when the constraint is checked.</summary>
    NoAction,

    /// <summary>The change fails at once.</summary>
    Restrict,

    /// <summary>They are changed or deleted too.</summary>
    Cascade,

    /// <summary>Their columns become NULL.</summary>
    SetNull,

    /// <summary>Their columns take their defaults.</summary>
    SetDefault,
}
