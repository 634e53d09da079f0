using LobDriver.Providers;

namespace LobDriver.Session;

/// <summary>Something that is still taking rows from the connection. Either call removes it from its session.</summary>
internal interface IConnectionUser
{
    /// <summary>Stores the unread rows, which frees the connection.</summary>
    ValueTask DrainAsync(IoMode io);

    ValueTask CloseAsync(IoMode io);
}
