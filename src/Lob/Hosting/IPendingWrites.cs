using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Writes that the caller has made and the storage has not yet seen.</summary>
internal interface IPendingWrites
{
    /// <summary>The storage that they are for.</summary>
    LobStorage Target { get; }

    /// <summary>Whether they have joined the transaction, and so commit or are undone with it. What a stream has buffered has not.</summary>
    bool IsInTransaction { get; }

    /// <summary>Passes the writes on. If that fails they are still pending.</summary>
    ValueTask ApplyAsync(IoMode io);

    void Discard();
}
