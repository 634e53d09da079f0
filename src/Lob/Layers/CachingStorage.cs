using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Saves reads: the first ones by what came with the row, and repeated rescans by one copy that each call revalidates.</summary>
internal sealed class CachingStorage(LobStorage inner, LobHost host, Prefetch prefetch) : StorageDecorator(inner), IDisposable
{
    // Rescanning a prefix this short costs less than checking a copy would.
    private const int ShortPrefix = 64 << 10;

    private Prefetch _prefetch = prefetch;
    private object? _version;
    private Spill? _copy;
    private CopyPolicy _copyPolicy;

    public override ValueTask<long> GetLengthAsync(IoMode io) => _prefetch.TryTakeLength(out long length) ? new(length) : Inner.GetLengthAsync(io);

    public override ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        if (_prefetch.TryRead(offset, buffer.Span, out int count))
            return new(count);
        return Inner.RescansOnRead && offset > ShortPrefix ? ReadThroughViewAsync(offset, buffer, io) : Inner.ReadAsync(offset, buffer, io);
    }

    public override async ValueTask<LobView> OpenViewAsync(IoMode io)
    {
        if (_prefetch.TryTakeWhole(out byte[] whole))
            return new MemoryView(whole, new object());
        LobView view = await Inner.OpenViewAsync(io).ConfigureAwait(false);
        if (!view.Version.Equals(_version))
            StartOver(view.Version);

        if (_copy is null)
            return view.RescansOnRead || Inner.RescansOnRead ? new CopyingView(this, view) : view;
        var copy = new SpillView(_copy.Share(), view.Version);
        await view.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        return copy;
    }

    public override ValueTask<long> LockAsync(IoMode io)
    {
        _prefetch = default;
        return Inner.LockAsync(io);
    }

    public bool IsCopyDue(RereadCause cause, long length) => _copyPolicy.IsCopyDue(cause, length, host.Spills);

    public void NoteRescan(long bytes) => _copyPolicy.NoteReread(bytes);

    /// <summary>Copies a view and keeps the copy for later ones. Gives the caller a share of it, or null if the view lost its version.</summary>
    public async ValueTask<Spill?> TryKeepCopyAsync(LobView view, IoMode io)
    {
        Spill? copy = await CopyPolicy.TryCopyAsync(view, host.Spills, io).ConfigureAwait(false);
        if (copy is null)
            return null;
        StartOver(view.Version);
        _copy = copy;
        host.Spills.AddCache(this);
        return copy.Share();
    }

    public void Dispose()
    {
        if (_copy is not null)
            host.Spills.RemoveCache(this);
        _copy?.Dispose();
        _copy = null;
        _copyPolicy = default;
    }

    private void StartOver(object version)
    {
        Dispose();
        _version = version;
    }
}
