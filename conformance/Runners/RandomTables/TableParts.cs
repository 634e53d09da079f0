namespace LobDriver.Conformance.Runners;

/// <summary>A type for the key column <c>k</c>.</summary>
/// <param name="Type">The column's type.</param>
/// <param name="Value">An expression that is different for each number in the place of <c>#</c>, but only just.</param>
internal sealed record KeyType(string Type, string Value);

/// <summary>What one database's random tables are made from. <c>{t}</c> stands for the table, which has the columns n, k, touched, note and body.</summary>
internal sealed record TableParts
{
    public required KeyType[] KeyTypes { get; init; }

    /// <summary>Constraints that make a key, or fail to.</summary>
    public required string[] Keys { get; init; }

    /// <summary>Definitions of the column <c>note</c>.</summary>
    public required string[] Notes { get; init; }

    /// <summary>A default for a body that is text, and one for bytes.</summary>
    public required (string Text, string Bytes) BodyDefaults { get; init; }

    /// <summary>Indexes and triggers that leave the body alone.</summary>
    public required string[] Additions { get; init; }

    /// <summary>Those that see the body or its changes, and so need it in the row. They may write to <c>{t}_log (entry)</c>.</summary>
    public required string[] Observers { get; init; }

    /// <summary>Commands that change the session's settings.</summary>
    public required string[] Settings { get; init; }

    /// <summary>The types in which plain SQL keeps text and bytes.</summary>
    public required (string Text, string Bytes) PlainTypes { get; init; }
}
