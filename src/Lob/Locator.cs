using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The state of one Blob, Clob or Bfile: its storage, its open mode, its streams and its lifetime.</summary>
internal sealed class Locator<T>(LobHost host, LobStorage<T> value, StorageStack stack) : ILocator
    where T : unmanaged
{
    private List<object>? _streams;
    private WriteHold? _openHold;
    private bool _disposed;

    public LobHost Host => host;

    public LobStorage<T> Value => value;

    public StorageStack Stack => stack;

    public StorageIdentity Identity => stack.Identity;

    public LobMode? OpenMode { get; private set; }

    public bool IsUsable => !_disposed && !host.IsClosed;

    public string? WhyNotWritable => value.ReadOnlyReason ?? (OpenMode == LobMode.ReadOnly ? "The LOB is open read-only. Close it, or open it with LobMode.ReadWrite." : null);

    public int ChunkSize => value.ChunkSize;

    public long MaxLength => value.MaxLength;

    public ValueTask<long> GetLengthAsync(IoMode io) => ReadingAsync(() => value.GetLengthAsync(io), io);

    public ValueTask<long> RemoveAsync(Removal removal, long offset, long count, IoMode io) =>
        EditAsync(new Edit<T>(offset, count, new MemorySource<T>(default)) { Removal = removal }, io);

    public void ThrowIfUnusable()
    {
        ObjectDisposedException.ThrowIf(_disposed, typeof(T) == typeof(byte) ? typeof(Blob) : typeof(Lob));
        host.ThrowIfClosed();
    }

    public void ThrowIfNotWritable()
    {
        ThrowIfUnusable();
        if (WhyNotWritable is { } reason)
            throw new InvalidOperationException(reason);
    }

    /// <summary>Runs a public call that reads.</summary>
    public async ValueTask<TResult> ReadingAsync<TResult>(Func<ValueTask<TResult>> call, IoMode io)
    {
        ThrowIfUnusable();
        io.ThrowIfCancelled();
        using CallGate.Pass pass = host.Gate.EnterToRead();
        try
        {
            await ApplyOthersAsync(io).ConfigureAwait(false);
            return await call().ConfigureAwait(false);
        }
        catch (Exception exception) when (host.Translate(exception) is { } translated)
        {
            throw translated;
        }
    }

    /// <summary>Runs a public call that writes.</summary>
    public ValueTask<TResult> WritingAsync<TResult>(Func<ValueTask<TResult>> call, IoMode io)
    {
        ThrowIfNotWritable();
        return host.RunAsync(call, io);
    }

    /// <summary>Makes one change as a public call, and gives the count that it replaced.</summary>
    public ValueTask<long> EditAsync(Edit<T> edit, IoMode io) => WritingAsync(() => ApplyAsync(edit, null, io), io);

    /// <summary>Makes one change, all or nothing, for a caller that holds the gate.</summary>
    public async ValueTask<long> ApplyAsync(Edit<T> edit, WriteHold? hold, IoMode io)
    {
        _openHold?.ThrowIfLost();
        await ApplyOthersAsync(io).ConfigureAwait(false);
        return Identity.IsTransactional
            ? await host.Writes.ChangeAsync(() => LockAndSpliceAsync(edit, io), _openHold ?? hold, io).ConfigureAwait(false)
            : await LockAndSpliceAsync(edit, io).ConfigureAwait(false);
    }

    public async ValueTask<RangeReader<T>> OpenRangeAsync(long offset, long count, IoMode io)
    {
        await ApplyOthersAsync(io).ConfigureAwait(false);
        var reader = new VersionedReader<T>(value, await value.OpenViewAsync(io).ConfigureAwait(false), host.Spills);
        var range = new RangeReader<T>(reader, offset, Positions.Overlap(offset, count, reader.Length));
        if (range.Length == 0)
            await reader.ReleaseAsync(io).ConfigureAwait(false);
        return range;
    }

    public LobWriteCore<T> OpenWriter(long position)
    {
        long offset = Positions.Offset(position);
        ThrowIfNotWritable();
        var writer = new LobWriteCore<T>(this, offset);
        Remember(writer);
        return writer;
    }

    /// <summary>Readies the value for a stream that starts to buffer.</summary>
    public async ValueTask PrepareStreamAsync(long end, bool lockRow, IoMode io)
    {
        ThrowIfNotWritable();
        if (end > value.MaxLength)
            throw StorageErrors.TooLarge(value.Description, value.MaxLength);
        await ApplyOthersAsync(io).ConfigureAwait(false);
        if (lockRow && host.InTransaction)
            await stack.Window!.LockAsync(io).ConfigureAwait(false);
    }

    public async ValueTask WriteHeldAsync(long offset, ReadOnlyMemory<T> data, WriteHold hold, IoMode io) =>
        await ApplyAsync(Edit<T>.Overwrite(offset, new MemorySource<T>(data)), hold, io).ConfigureAwait(false);

    public ValueTask<bool> OpenAsync(LobMode mode, IoMode io)
    {
        if (!Enum.IsDefined(mode))
            throw new ArgumentOutOfRangeException(nameof(mode));
        if (OpenMode is not null && IsUsable)
            throw new InvalidOperationException("The LOB is already open. Close it first.");
        if (mode == LobMode.ReadWrite)
            ThrowIfNotWritable();
        return ReadingAsync(
            async () =>
            {
                // Opening proves that the value is there.
                if (stack.Window is { } stored)
                    await stored.GetLengthAsync(io).ConfigureAwait(false);
                OpenMode = mode;
                _openHold = mode == LobMode.ReadWrite ? new WriteHold() : null;
                return true;
            },
            io);
    }

    public ValueTask CloseAsync(IoMode io)
    {
        ThrowIfUnusable();
        return OpenMode is null ? throw new InvalidOperationException("The LOB is not open.") : host.RunAsync(() => EndOpenAsync(io), io);
    }

    public Locator<T> Clone()
    {
        ThrowIfUnusable();
        return new Locator<T>(host, value, stack.Share());
    }

    /// <summary>Keeps a reader or writer, to end it with the locator.</summary>
    public void Remember(object stream) => (_streams ??= []).Add(stream);

    public void Forget(object stream) => _streams?.Remove(stream);

    public async ValueTask DisposeAsync(IoMode io)
    {
        if (_disposed)
            return;
        bool hasWork = !host.IsClosed && (_streams?.Count > 0 || _openHold is not null);
        using CallGate.Pass pass = hasWork ? host.Gate.EnterToRead() : default;
        try
        {
            if (hasWork)
                await FinishWritesAsync(io).ConfigureAwait(false);
            _openHold?.ThrowIfLost();
        }
        catch (Exception exception) when (host.Translate(exception) is { } translated)
        {
            throw translated;
        }
        finally
        {
            _disposed = true;
            foreach (RangeReader<T> reader in _streams?.OfType<RangeReader<T>>() ?? [])
                await reader.CloseAsync(io).ConfigureAwait(false);
            stack.Release();
        }
    }

    private async ValueTask FinishWritesAsync(IoMode io)
    {
        while (_streams?.Find(stream => stream is LobWriteCore<T>) is LobWriteCore<T> writer)
            await writer.FinishAsync(io).ConfigureAwait(false);
        if (_openHold is not null)
            await EndOpenAsync(io).ConfigureAwait(false);
    }

    private async ValueTask EndOpenAsync(IoMode io)
    {
        WriteHold? hold = _openHold;
        await ApplyOthersAsync(io).ConfigureAwait(false);
        OpenMode = null;
        _openHold = null;
        if (hold is not null)
            await host.Writes.ReleaseAsync(hold, io).ConfigureAwait(false);
    }

    private ValueTask ApplyOthersAsync(IoMode io) => host.Writes.ApplyOthersAsync(Identity, stack.Window, io);

    private async ValueTask<long> LockAndSpliceAsync(Edit<T> edit, IoMode io)
    {
        if (edit.Shape(await value.LockAsync(io).ConfigureAwait(false)) is not var (splice, data))
            return 0;
        await value.SpliceAsync(splice, data, io).ConfigureAwait(false);
        return splice.Removed;
    }
}
