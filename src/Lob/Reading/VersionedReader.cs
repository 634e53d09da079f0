using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>
/// Reads one version of a value for as long as it takes. A view is lost for harmless reasons too, such as a commit
/// or a change to another column, so the reader goes on with a new view that agrees with all it has read.
/// </summary>
internal sealed class VersionedReader(LobStorage storage, LobView first, SpillPool spills)
{
    private const int MaxAttempts = 3;

    private LobView? _view = first;
    private object _version = first.Version;
    private ReadLog? _log;
    private Spill? _copy;
    private CopyPolicy _copyPolicy;

    public long Length { get; } = first.Length;

    public object LayoutVersion { get; private set; } = first.LayoutVersion;

    public int ReadAhead { get; private set; } = first.ReadAhead;

    public static async ValueTask<VersionedReader> OpenAsync(LobStorage storage, SpillPool spills, IoMode io) =>
        new(storage, await storage.OpenViewAsync(io).ConfigureAwait(false), spills);

    /// <summary>Fills the buffer from a range inside the value.</summary>
    public async ValueTask ReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        for (int attempt = 0; !await TryReadAsync(offset, buffer, io).ConfigureAwait(false); attempt++)
        {
            if (attempt == MaxAttempts)
                throw StorageErrors.ValueChanged(storage.Description);
            await ReopenAsync(offset, io).ConfigureAwait(false);
        }

        if (_view is { IsStable: false })
        {
            _log ??= new ReadLog();
            _log.Add(offset, buffer.Span);
        }
    }

    /// <summary>Lets go of locks in the database. A later read takes them again.</summary>
    public ValueTask ReleaseAsync(IoMode io) => _view is { IsStable: false } ? CloseViewAsync(io) : default;

    public ValueTask CloseAsync(IoMode io)
    {
        DropCopy();
        return CloseViewAsync(io);
    }

    private ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        io.ThrowIfCancelled();
        if (_copy is null)
            return _view?.TryReadAsync(offset, buffer, io) ?? new(false);
        _copy.Read(offset, buffer.Span);
        return new(true);
    }

    // Leaves no view if the new one is lost too, and throws if it differs from what was read.
    private async ValueTask ReopenAsync(long offset, IoMode io)
    {
        await CloseViewAsync(io).ConfigureAwait(false);
        LobView view = await storage.OpenViewAsync(io).ConfigureAwait(false);
        _view = view;
        Agreement agreement = Agreement.Unknown;
        try
        {
            agreement = await CheckAsync(view, offset, io).ConfigureAwait(false);
            if (agreement == Agreement.Differs)
                throw StorageErrors.ValueChanged(storage.Description);
        }
        finally
        {
            if (agreement == Agreement.Agrees)
                (_version, LayoutVersion) = (view.Version, view.LayoutVersion);
            else
                DropCopy();
            bool needsView = agreement == Agreement.Agrees && _copy is null;
            if (!needsView)
                await CloseViewAsync(io).ConfigureAwait(false);
            ReadAhead = _view?.ReadAhead ?? 0;
        }
    }

    private async ValueTask<Agreement> CheckAsync(LobView view, long offset, IoMode io)
    {
        if (view.Length != Length)
            return Agreement.Differs;
        ReadLog? toCheck = _version.Equals(view.Version) ? null : _log;
        bool isCopyDue = _copyPolicy.IsCopyDue(RereadCause.LostView, Length, spills);
        long checkedBytes = toCheck?.Total ?? 0;
        long rescannedBytes = storage.RescansOnRead ? offset : 0;
        _copyPolicy.NoteReread(checkedBytes + rescannedBytes);

        if (isCopyDue)
        {
            _copy = await CopyPolicy.TryCopyAsync(view, spills, io).ConfigureAwait(false);
            if (_copy is null)
                return Agreement.Unknown;
        }

        if (toCheck is null)
            return Agreement.Agrees;
        return await toCheck.CheckAsync((at, piece) => TryReadAsync(at, piece, io)).ConfigureAwait(false);
    }

    private void DropCopy()
    {
        _copy?.Dispose();
        _copy = null;
    }

    private ValueTask CloseViewAsync(IoMode io)
    {
        LobView? view = _view;
        _view = null;
        return view?.CloseAsync(io.Uncancellable) ?? default;
    }
}
