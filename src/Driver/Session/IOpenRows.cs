using LobDriver.Providers;

namespace LobDriver.Session;

/// <summary>Rows that the end of a transaction may have to close.</summary>
internal interface IOpenRows
{
    /// <summary>Closes them, for a caller that holds the gate, and removes them from their session.</summary>
    ValueTask CloseAsync(IoMode io);
}
