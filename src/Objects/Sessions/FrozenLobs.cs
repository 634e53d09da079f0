using LobDriver.Chunks;
using LobDriver.Lobs;

namespace LobDriver.Objects;

/// <summary>Values as they were when a flush began, for use after it has changed their rows. It serves one piece of all-or-nothing work.</summary>
internal sealed class FrozenLobs(LobConnection db, IoMode io) : IDisposable
{
    private readonly Dictionary<Lob, Lob> _frozen = [];
    private readonly Dictionary<ChunkStore, ChunkWriter> _holders = [];

    /// <summary>Gives what stands in for a LOB, which is itself unless it is frozen.</summary>
    public Lob this[Lob source] => _frozen.GetValueOrDefault(source, source);

    public async ValueTask FreezeAsync(Lob source)
    {
        if (!_frozen.ContainsKey(source))
            _frozen[source] = await HoldChunksAsync(source).ConfigureAwait(false) ?? await db.CopyAsync(source, io).ConfigureAwait(false);
    }

    /// <summary>Lets go of the chunks, once the rows have taken theirs.</summary>
    public async ValueTask ReleaseAsync()
    {
        foreach (ChunkWriter holder in _holders.Values)
            await db.Session.RunAsync(() => holder.ReleaseAsync(io), io).ConfigureAwait(false);
    }

    public void Dispose()
    {
        foreach (Lob frozen in _frozen.Values)
            frozen.Dispose();
        foreach (ChunkWriter holder in _holders.Values)
            holder.Dispose();
    }

    // Chunks never change, so a reference to them is as good as a copy.
    private async ValueTask<Lob?> HoldChunksAsync(Lob source)
    {
        LobHost host = source is Clob text ? text.Locator.Host : ((Blob)source).Locator.Host;
        if (host != db.Session || source.Core.Identity is not ChunkedStorage storage || storage.IsText != source is Clob)
            return null;
        if (await db.Session.RunAsync(() => HoldAsync(storage), io).ConfigureAwait(false) is not { } value)
            return null;
        var held = new ChunkedStorage(db.Session, value);
        return source is Clob ? Clob.Over(db.Session, held) : Blob.Over(db.Session, held);
    }

    private async ValueTask<ChunkedValue?> HoldAsync(ChunkedStorage storage)
    {
        if (await storage.ReadValueAsync(io).ConfigureAwait(false) is not { } value)
            return null;
        if (!_holders.ContainsKey(value.Store))
            _holders[value.Store] = new ChunkWriter(value.Store);
        return await storage.HoldAsync(_holders[value.Store], io).ConfigureAwait(false);
    }
}
