using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Saves reads: the first ones by what came with the row, and repeated rescans by one copy that each call revalidates.</summary>
internal sealed class CachingStorage(LobStorage inner, LobHost host, Prefetch prefetch) : StorageDecorator(inner), IDisposable
{
    private Prefetch _prefetch = prefetch;
    private object? _version;
    private Spill? _copy;
    private long _rescanned;
    private int _rescans;

    public override ValueTask<long> GetLengthAsync(IoMode io) => _prefetch.TryTakeLength(out long length) ? new(length) : Inner.GetLengthAsync(io);

    public override ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        if (_prefetch.TryRead(offset, buffer.Span, out int count))
            return new(count);

        // Rescanning a short prefix costs less than checking a copy would.
        return Inner.RescansOnRead && offset > 64 << 10 ? ReadThroughViewAsync(offset, buffer, io) : Inner.ReadAsync(offset, buffer, io);
    }

    public override async ValueTask<LobView> OpenViewAsync(IoMode io)
    {
        if (_prefetch.TryTakeWhole(out byte[] whole))
            return new MemoryView(whole, new object());
        LobView view = await Inner.OpenViewAsync(io).ConfigureAwait(false);
        if (!view.Version.Equals(_version))
        {
            Dispose();
            _version = view.Version;
        }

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

    public void Dispose()
    {
        if (_copy is not null)
            host.Spills.RemoveCache(this);
        _copy?.Dispose();
        _copy = null;
        _rescanned = _rescans = 0;
    }

    // Copying costs about one decompression, but several walks of a page chain.
    private bool IsCopyDue(LobView view) =>
        _rescans >= 2 && _rescanned > Math.Max(256 << 10, view.RescansOnRead ? view.Length / 128 : view.Length * 2) && host.Spills.HasRoomFor(view.Length);

    private async ValueTask<Spill?> TryCopyAsync(LobView view, IoMode io)
    {
        using Spill copy = host.Spills.Create();
        if (!await view.TryCopyAsync(copy.Append, io).ConfigureAwait(false))
            return null;
        Dispose();
        _version = view.Version;
        _copy = copy.Share();
        host.Spills.AddCache(this);
        return copy.Share();
    }

    private sealed class CopyingView(CachingStorage cache, LobView inner) : LobView
    {
        private Spill? _copy;
        private bool _hasRead;
        private bool _cannotCopy;

        public override long Length => inner.Length;

        public override object Version => inner.Version;

        public override object LayoutVersion => inner.LayoutVersion;

        public override bool IsStable => _copy is not null || inner.IsStable;

        public override int ReadAhead => _copy is null ? inner.ReadAhead : 0;

        public override async ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io)
        {
            bool rescans = _copy is null && (inner.RescansOnRead || !_hasRead);
            _hasRead = true;
            if (rescans && !_cannotCopy && cache.IsCopyDue(inner) && !await TrySwitchToCopyAsync(io).ConfigureAwait(false))
                return false;
            if (_copy is not null)
                return _copy.Read(offset, buffer.Span) == buffer.Length;
            if (rescans)
            {
                cache._rescans++;
                cache._rescanned += inner.RescansOnRead ? offset + buffer.Length : offset;
            }

            return await inner.TryReadAsync(offset, buffer, io).ConfigureAwait(false);
        }

        public override ValueTask<bool> TryCopyAsync(Action<ReadOnlySpan<byte>> sink, IoMode io) =>
            _copy is null ? inner.TryCopyAsync(sink, io) : base.TryCopyAsync(sink, io);

        public override ValueTask CloseAsync(IoMode io)
        {
            _copy?.Dispose();
            return _copy is null ? inner.CloseAsync(io) : default;
        }

        private async ValueTask<bool> TrySwitchToCopyAsync(IoMode io)
        {
            try
            {
                _copy = await cache.TryCopyAsync(inner, io).ConfigureAwait(false);
            }
            catch (LobDriverException exception) when (exception.Code is LobErrorCode.SpillQuotaExceeded or LobErrorCode.SpillFailed)
            {
                // The copy only saves time, so reading goes on without it.
                return _cannotCopy = true;
            }

            if (_copy is not null)
                await inner.CloseAsync(io.Uncancellable).ConfigureAwait(false);
            return _copy is not null;
        }
    }
}
