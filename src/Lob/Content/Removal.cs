namespace LobDriver.Lobs;

/// <summary>What a change does with the range that it takes away.</summary>
internal enum Removal
{
    /// <summary>What follows the range moves up.</summary>
    Cut,

    /// <summary>The range is filled.</summary>
    Erase,

    /// <summary>An offset past the end is refused.</summary>
    Truncate,

    /// <summary>An offset past the end grows the value.</summary>
    Resize,
}
