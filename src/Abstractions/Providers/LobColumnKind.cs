namespace LobDriver.Providers;

/// <summary>What kind of LOB a column holds, which decides how it is fetched.</summary>
public enum LobColumnKind
{
    /// <summary>No LOB.</summary>
    None,

    /// <summary>Bytes in the row. Fetched lazily.</summary>
    Binary,

    /// <summary>Plain text in the row. Fetched lazily only on request.</summary>
    Text,

    /// <summary>Text in the row that is declared large. Fetched lazily.</summary>
    LargeText,

    /// <summary>A small pointer to bytes or text stored elsewhere. The pointer comes with the row.</summary>
    Reference,
}
