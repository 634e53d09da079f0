using System.Data.Common;

namespace LobDriver.Providers;

/// <summary>What the driver offers to a <see cref="ProviderSession"/>.</summary>
public abstract class ProviderContext
{
    /// <summary>The connection's settings.</summary>
    public abstract LobOptions Options { get; }

    /// <summary>The ADO.NET provider's transaction, while the caller has one open through the driver.</summary>
    public abstract DbTransaction? Transaction { get; }

    /// <summary>Whether the driver opened the connection itself, so that it began with no transaction but an ambient one.</summary>
    public abstract bool OpenedByDriver { get; }

    /// <summary>Grows with each command of the caller's that may change what a name means.</summary>
    public virtual long SchemaEpoch => 0;

    /// <summary>Where to keep descriptions of tables, so that they outlive a pooled connection's closing.</summary>
    public virtual TableCache Tables => field ??= new TableCache();

    /// <summary>
    /// Gives the rest of a source as a seekable stream at position 0, which needs neither the connection nor the caller's code.
    /// The receiver disposes it. A source longer than <paramref name="limit"/> fails with <see cref="LobErrorCode.TooLarge"/>.
    /// </summary>
    public abstract ValueTask<Stream> StageAsync(LobSource<byte> source, long limit, IoMode io);

    /// <summary>Hands a warning to the statement that is running, if one is.</summary>
    public abstract void Warn(LobWarning warning);

    /// <summary>Counts a round trip to the server.</summary>
    public abstract void NoteRoundTrip();

    /// <summary>Reports that a value had to be held in memory whole. The reason completes "because", and is one of a few fixed texts.</summary>
    public abstract void NoteLoadedWhole(long bytes, string reason);

    /// <summary>Creates an empty temporary stream that counts against the connection's quota.</summary>
    public abstract Stream CreateSpill();

    /// <summary>Moves the unread rows of open result sets off the connection, so that it can take another command.</summary>
    public abstract ValueTask DrainReadersAsync(IoMode io);
}
