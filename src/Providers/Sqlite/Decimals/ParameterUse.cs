namespace LobDriver.Sqlite;

/// <summary>What a statement does with a parameter's value.</summary>
internal enum ParameterRole
{
    /// <summary>It is computed with, selected or passed on.</summary>
    Other,

    /// <summary>It goes into a column.</summary>
    Stored,

    /// <summary>It is tested for equality.</summary>
    Equated,

    /// <summary>It is tested for being greater or less.</summary>
    Ranked,
}

/// <param name="Role">What happens to the value.</param>
/// <param name="Other">The column that takes it, or the operand that it meets; null if that is more than a name or a group.</param>
internal readonly record struct ParameterUse(ParameterRole Role, TokenRange? Other)
{
    /// <summary>Whether it is an argument of the function that compares it, where no column's affinity applies.</summary>
    public bool IsArgument { get; init; }

    /// <summary>Whether it reaches its place through a function or a CASE, which drops a cast's affinity.</summary>
    public bool IsIndirect { get; init; }

    /// <summary>Whether it is by itself an item of an IN list, or the right side of = or &lt;&gt;.</summary>
    public bool CanBeListed { get; init; }

    /// <summary>Its place in a row of an INSERT that names no columns.</summary>
    public (int Index, int Count)? Position { get; init; }
}
