using LobDriver.ChunkFormat;
using LobDriver.Chunks;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Extensibility;

/// <summary>The values that one <see cref="WorkScope"/> has frozen, for use after it has changed their rows.</summary>
internal sealed class FrozenLobs(LobConnection connection) : IDisposable
{
    private readonly List<Lob> _frozen = [];
    private readonly Dictionary<ChunkStore, ChunkWriter> _holders = [];

    public async ValueTask<Lob> AddAsync(Lob source, IoMode io)
    {
        Lob frozen = await HoldChunksAsync(source, io).ConfigureAwait(false) ?? await connection.CopyToTemporaryAsync(source, io).ConfigureAwait(false);
        _frozen.Add(frozen);
        return frozen;
    }

    /// <summary>Lets go of the chunks, once the rows have taken theirs.</summary>
    public async ValueTask ReleaseAsync(IoMode io)
    {
        foreach (ChunkWriter holder in _holders.Values)
            await connection.Session.RunAsync(() => holder.ReleaseAsync(io), io).ConfigureAwait(false);
    }

    public void Dispose()
    {
        foreach (Lob frozen in _frozen)
            frozen.Dispose();
        foreach (ChunkWriter holder in _holders.Values)
            holder.Dispose();
    }

    // Chunks never change, so a reference to them is as good as a copy.
    private async ValueTask<Lob?> HoldChunksAsync(Lob source, IoMode io)
    {
        LobHost host = source is Clob text ? text.Locator.Host : ((Blob)source).Locator.Host;
        if (host != connection.Session || source.Core.Identity is not ChunkedStorage storage || storage.IsText != source is Clob)
            return null;
        if (await connection.Session.RunAsync(() => HoldAsync(storage, io), io).ConfigureAwait(false) is not { } value)
            return null;
        var held = new ChunkedStorage(value);
        return source is Clob ? Clob.Over(connection.Session, held) : Blob.Over(connection.Session, held);
    }

    private async ValueTask<ChunkedValue?> HoldAsync(ChunkedStorage storage, IoMode io)
    {
        if (await storage.ReadValueAsync(io).ConfigureAwait(false) is not { } value)
            return null;
        if (!_holders.ContainsKey(value.Store))
            _holders[value.Store] = new ChunkWriter(value.Store);
        return await storage.HoldAsync(_holders[value.Store], io).ConfigureAwait(false);
    }
}
