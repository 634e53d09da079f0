using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A view of a storage that rescans. It tells its cache what each read costs, and moves to a copy once that is due.</summary>
internal sealed class CopyingView(CachingStorage cache, LobView inner) : LobView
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
        if (_copy is null && NextRescan() is { } cause)
        {
            _hasRead = true;
            if (!_cannotCopy && cache.IsCopyDue(cause, inner.Length))
            {
                if (!await TrySwitchToCopyAsync(io).ConfigureAwait(false))
                    return false;
            }

            if (_copy is null)
                cache.NoteRescan(cause == RereadCause.EachRead ? offset + buffer.Length : offset);
        }

        if (_copy is not null)
            return _copy.Read(offset, buffer.Span) == buffer.Length;
        return await inner.TryReadAsync(offset, buffer, io).ConfigureAwait(false);
    }

    public override ValueTask<bool> TryCopyAsync(Action<ReadOnlySpan<byte>> sink, IoMode io) =>
        _copy is null ? inner.TryCopyAsync(sink, io) : base.TryCopyAsync(sink, io);

    public override ValueTask CloseAsync(IoMode io)
    {
        _copy?.Dispose();
        return _copy is null ? inner.CloseAsync(io) : default;
    }

    private RereadCause? NextRescan()
    {
        if (inner.RescansOnRead)
            return RereadCause.EachRead;
        return _hasRead ? null : RereadCause.EachView;
    }

    /// <summary>Gives false only if the version is lost.</summary>
    private async ValueTask<bool> TrySwitchToCopyAsync(IoMode io)
    {
        try
        {
            _copy = await cache.TryKeepCopyAsync(inner, io).ConfigureAwait(false);
        }
        catch (LobDriverException exception) when (exception.Code is LobErrorCode.SpillQuotaExceeded or LobErrorCode.SpillFailed)
        {
            // The copy only saves time, so reading goes on without it.
            _cannotCopy = true;
            return true;
        }

        if (_copy is null)
            return false;
        await inner.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        return true;
    }
}
