using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>
/// Gathers a transaction's changes to one value into one replaced range, so that a storage which rewrites the value
/// does so once, and small writes to any other share a round trip. Reads see the changes meanwhile.
/// </summary>
internal sealed class WriteWindow(LobStorage inner, LobHost host, LobStorage target) : StorageDecorator(inner), IPendingWrites
{
    // Where the storage writes in place, gathering only saves round trips, so the window and each write in it stay small.
    private const int InPlaceLimit = 1 << 20;
    private const int SmallWrite = InPlaceLimit / 4;

    // The content replaces the stored range that begins at _start and is _removed long.
    private TemporaryStorage? _content;
    private long _start;
    private long _removed;

    public LobStorage Target => target;

    public bool IsInTransaction => true;

    /// <summary>Called after gathered changes have landed, with the version that they had here.</summary>
    public Func<object, IoMode, ValueTask>? Landed { get; set; }

    /// <summary>Set while changes to a storage without transactions may have to be undone.</summary>
    public UndoJournal? Journal { get; set; }

    public override bool MayAlterWrites => _content is null && Inner.MayAlterWrites;

    /// <summary>A token that is replaced whenever the gathered changes are added to, land or are dropped.</summary>
    public object Version { get; private set; } = target;

    /// <summary>The value's length without the gathered changes.</summary>
    public long StoredLength { get; private set; }

    /// <summary>The gathered changes as one. There must be some.</summary>
    public LobSplice Pending => new(StoredLength, _start, _removed, _content!.Spill.Length);

    public override ValueTask<long> GetLengthAsync(IoMode io) => _content is null ? Inner.GetLengthAsync(io) : new(Pending.NewLength);

    public override ValueTask<long> LockAsync(IoMode io) => _content is null ? Inner.LockAsync(io) : new(Pending.NewLength);

    public override ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io) =>
        _content is null ? Inner.ReadAsync(offset, buffer, io) : ReadThroughViewAsync(offset, buffer, io);

    public override ValueTask<LobView> OpenViewAsync(IoMode io) => _content is null ? Inner.OpenViewAsync(io) : new(new WindowView(this, Version));

    /// <summary>Opens the value without the gathered changes.</summary>
    public ValueTask<LobView> OpenStoredViewAsync(IoMode io) => Inner.OpenViewAsync(io);

    /// <summary>Reads the gathered bytes, at an offset counted from the window's start.</summary>
    public int ReadGathered(long offset, Span<byte> buffer) => _content!.Spill.Read(offset, buffer);

    public override async ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        if (splice.NewLength > MaxLength)
            throw StorageErrors.TooLarge(Description, MaxLength);
        host.NoteWrite(target);
        if (_content is not null && Inner.WritesInPlace(Pending) && !ContinuesWindow(splice))
            await ApplyAsync(io).ConfigureAwait(false);

        if (!IsTransactional)
        {
            using SpillSource<byte>? staged = await StageUnlessSafeAsync(splice, data, io).ConfigureAwait(false);
            if (Journal is not null)
                await Journal.SpliceAsync(Inner, splice, staged ?? data, io).ConfigureAwait(false);
            else
                await Inner.SpliceAsync(splice, staged ?? data, io).ConfigureAwait(false);
        }
        else if (ShouldGather(splice))
        {
            await GatherAsync(splice, data, io).ConfigureAwait(false);
        }
        else if (host.Writes.Gathers)
        {
            await host.Writes.InScopeAsync(() => Inner.SpliceAsync(splice, data, io), io).ConfigureAwait(false);
        }
        else if (splice.Gap > 0 && !Inner.WritesInPlace(splice))
        {
            await Inner.SpliceAsync(splice.WithoutGap(), new ConcatSource<byte>(new FillSource<byte>(splice.Gap, 0), data), io).ConfigureAwait(false);
        }
        else
        {
            await Inner.SpliceAsync(splice, data, io).ConfigureAwait(false);
        }
    }

    public async ValueTask ApplyAsync(IoMode io)
    {
        using var data = new SpillSource<byte>(_content!.Spill.Share());
        await host.Writes.LandAsync(() => Inner.SpliceAsync(Pending, data, io), io).ConfigureAwait(false);
        object version = Version;
        Discard();
        if (Landed is not null)
            await Landed(version, io).ConfigureAwait(false);
    }

    public void Discard()
    {
        _content?.Dispose();
        _content = null;
        Version = new object();
        host.Writes.Remove(this);
    }

    private static bool IsSmall(LobSplice splice) => splice.Gap == 0 && splice.Inserted < SmallWrite;

    private bool Touches(long offset) => offset >= _start && offset <= _start + Pending.Inserted;

    private bool ContinuesWindow(LobSplice splice) => IsSmall(splice) && Touches(splice.Offset) && Pending.Inserted + splice.Inserted <= InPlaceLimit;

    private bool ShouldGather(LobSplice splice)
    {
        if (_content is not null)
            return true;
        if (!host.Writes.Gathers)
            return false;
        return !Inner.WritesInPlace(splice) || IsSmall(splice);
    }

    // A source that fails halfway through an overwrite would leave it half done. An append can be cut off again.
    private async ValueTask<SpillSource<byte>?> StageUnlessSafeAsync(LobSplice splice, LobSource<byte> data, IoMode io) =>
        data is IReliableSource || splice.Offset >= splice.OldLength ? null : await SpillSource<byte>.StageAsync(data, host.Spills, MaxLength, io).ConfigureAwait(false);

    private async ValueTask GatherAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        bool isFirst = _content is null;
        if (_content is null)
        {
            _content = new TemporaryStorage(host.Spills.Create());
            StoredLength = splice.OldLength;
            _start = Math.Min(splice.Offset, splice.OldLength);
            _removed = 0;
            host.Writes.Add(this);
        }

        try
        {
            await ReachAsync(Math.Min(splice.Offset, splice.OldLength), io).ConfigureAwait(false);
            long offset = splice.Offset - _start;
            long inside = Positions.Overlap(offset, splice.Removed, _content.Spill.Length);
            var local = new LobSplice(_content.Spill.Length, offset, inside, splice.Inserted);
            using SpillSource<byte>? staged = await StageUnlessSafeAsync(local, data, io).ConfigureAwait(false);
            await _content.SpliceAsync(local, staged ?? data, io).ConfigureAwait(false);
            _removed += splice.Removed - inside;
            Version = new object();
        }
        catch when (isFirst)
        {
            Discard();
            throw;
        }
    }

    // Widens the window with stored bytes until it touches the offset. Doubling to the left keeps backward writes linear.
    private async ValueTask ReachAsync(long offset, IoMode io)
    {
        if (Touches(offset))
            return;
        long length = Pending.Inserted;
        bool left = offset < _start;
        long from = left ? Math.Max(0, Math.Min(offset, _start - length)) : _start + _removed;
        long count = left ? _start - from : offset - _start - length;
        using Spill stored = host.Spills.Create();
        await CopyStoredAsync(from, count, stored, io).ConfigureAwait(false);
        using var data = new SpillSource<byte>(stored.Share());
        await _content!.SpliceAsync(new LobSplice(length, left ? 0 : length, 0, count), data, io).ConfigureAwait(false);
        _removed += count;
        if (left)
            _start = from;
    }

    private async ValueTask CopyStoredAsync(long from, long count, Spill copy, IoMode io)
    {
        VersionedReader value = await VersionedReader.OpenAsync(Inner, host.Spills, io).ConfigureAwait(false);
        var reader = new RangeReader(value, from, count);
        try
        {
            if (value.Length != StoredLength)
                throw StorageErrors.ValueChanged(Description);
            while (await reader.NextPieceAsync(io).ConfigureAwait(false) is { IsEmpty: false } piece)
                copy.Append(piece.Span);
        }
        finally
        {
            await reader.CloseAsync(io).ConfigureAwait(false);
        }
    }
}
