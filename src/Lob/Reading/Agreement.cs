namespace LobDriver.Lobs;

/// <summary>How a new view of a value compares with what has been read from earlier ones.</summary>
internal enum Agreement
{
    /// <summary>The new view was lost too, before the check ended.</summary>
    Unknown,

    Agrees,

    Differs,
}
