namespace LobDriver.Objects;

/// <summary>Knows objects whose properties can be given LOBs without a word.</summary>
internal interface ILobReviewer
{
    /// <summary>Gives each stored object in memory the LOBs that its value has now.</summary>
    void ReviewLobs();
}
