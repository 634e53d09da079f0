using System.Runtime.ExceptionServices;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The state of one Blob, Clob or Bfile: its storage, its open mode, its streams and its lifetime.</summary>
/// <param name="host">Its connection.</param>
/// <param name="storage">The provider's storage.</param>
/// <param name="prefetch">What came with its row.</param>
/// <param name="createContent">Makes the content over the storage's layers. Listing rows often needs neither, so both are made late.</param>
internal sealed class Locator<T>(LobHost host, LobStorage storage, Prefetch prefetch, Func<LobStorage, SpillPool, LobContent<T>> createContent) : ILocator
    where T : unmanaged
{
    private const string OpenReadOnly = "The LOB is open read-only. Close it, or open it with LobMode.ReadWrite.";

    private Prefetch _prefetch = prefetch;
    private StorageStack? _stack;
    private LobContent<T>? _content;
    private List<object>? _streams;
    private bool _disposed;

    public LobHost Host => host;

    public LobContent<T> Content => _content ??= createContent(Stack.Window, host.Spills);

    public StorageStack Stack => _stack ??= new StorageStack(host, storage, _prefetch);

    public LobStorage Identity => storage;

    public LobMode? OpenMode { get; private set; }

    /// <summary>Keeps auto-commit writes together while the locator is open for writing.</summary>
    public WriteHold? OpenHold { get; private set; }

    public bool IsUsable => !_disposed && !host.IsClosed;

    public string? WhyNotWritable => Identity.ReadOnlyReason ?? (OpenMode == LobMode.ReadOnly ? OpenReadOnly : null);

    /// <summary>Whether bytes may come straight from the row or the storage, because no layer and no other call has any say.</summary>
    private bool IsUntouched => typeof(T) == typeof(byte) && _stack is null && IsUsable && host.IsAtRest;

    public ValueTask<long> GetLengthAsync(IoMode io)
    {
        bool mayUseRow = IsUntouched && !io.CancellationToken.IsCancellationRequested;
        if (mayUseRow && _prefetch.TryTakeLength(out long length))
            return new(length);
        return MeasureAsync(io);
    }

    /// <summary>Reads bytes without any set-up, if that is possible.</summary>
    public bool TryReadAtOnce(long offset, Span<byte> buffer, out int count)
    {
        count = 0;
        if (!IsUntouched)
            return false;
        if (_prefetch.TryRead(offset, buffer, out count))
            return true;
        if (host.Telemetry.IsEnabled)
            return false;
        using CallGate.Pass pass = host.Gate.EnterToRead();
        try
        {
            return storage.TryReadAtOnce(offset, buffer, out count);
        }
        catch (Exception exception) when (host.Translate(exception) is { } translated)
        {
            throw translated;
        }
    }

    public async ValueTask<long> RemoveAsync(Removal removal, long offset, long count, IoMode io)
    {
        var edit = new Edit<T>(offset, count, new MemorySource<T>(default)) { Removal = removal };
        EditResult result = await EditAsync(edit, io).ConfigureAwait(false);
        return result.Removed;
    }

    public void ThrowIfUnusable()
    {
        if (_disposed)
            throw Disposed();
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

    /// <summary>Makes one change as a public call.</summary>
    public ValueTask<EditResult> EditAsync(Edit<T> edit, IoMode io) => WritingAsync(() => ApplyAsync(edit, null, io), io);

    /// <summary>Makes one change, all or nothing, for a caller that holds the gate.</summary>
    public async ValueTask<EditResult> ApplyAsync(Edit<T> edit, WriteHold? hold, IoMode io)
    {
        OpenHold?.ThrowIfLost();
        await ApplyOthersAsync(io).ConfigureAwait(false);
        return Identity.IsTransactional
            ? await host.Writes.ChangeAsync(() => Content.ApplyAsync(edit, io), OpenHold ?? hold, io).ConfigureAwait(false)
            : await Content.ApplyAsync(edit, io).ConfigureAwait(false);
    }

    /// <summary>Makes one change straight to the storage, all or nothing and after all buffered ones, for a caller that holds the gate.</summary>
    public async ValueTask<TResult> ChangeStoredAsync<TResult>(Func<ValueTask<TResult>> change, IoMode io)
    {
        OpenHold?.ThrowIfLost();
        await host.Writes.ApplyOthersAsync(Identity, null, io).ConfigureAwait(false);
        host.NoteWrite(Identity);
        return await host.Writes.ChangeAsync(() => host.Writes.Gathers ? host.Writes.InScopeAsync(change, io) : change(), OpenHold, io).ConfigureAwait(false);
    }

    public async ValueTask<UnitReader<T>> OpenRangeAsync(long offset, long count, IoMode io, bool measure = false)
    {
        await ApplyOthersAsync(io).ConfigureAwait(false);
        return await Content.OpenAsync(offset, count, measure, io).ConfigureAwait(false);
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
    public async ValueTask PrepareStreamAsync(long end, bool lockRow, WriteHold hold, IoMode io)
    {
        ThrowIfNotWritable();
        if (end > Identity.MaxLength)
            throw StorageErrors.TooLarge(Identity.Description, Identity.MaxLength);
        await ApplyOthersAsync(io).ConfigureAwait(false);
        if (!lockRow)
            return;

        // Joining an ambient transaction now is what shows later that it has ended.
        if (host.InTransaction)
            await Stack.Window.LockAsync(io).ConfigureAwait(false);
        else if (Identity.IsTransactional && System.Transactions.Transaction.Current is not null)
            await host.Writes.ChangeAsync(() => Stack.Window.LockAsync(io), OpenHold ?? hold, io).ConfigureAwait(false);
    }

    public async ValueTask WriteHeldAsync(long offset, ReadOnlyMemory<T> data, bool isContinued, WriteHold hold, IoMode io) =>
        await ApplyAsync(Edit<T>.Overwrite(offset, new MemorySource<T>(data)) with { IsContinued = isContinued }, hold, io).ConfigureAwait(false);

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
                await Stack.Window.GetLengthAsync(io).ConfigureAwait(false);
                OpenMode = mode;
                OpenHold = mode == LobMode.ReadWrite ? new WriteHold() : null;
                return true;
            },
            io);
    }

    public ValueTask CloseAsync(IoMode io)
    {
        ThrowIfUnusable();
        if (OpenMode is null)
            throw new InvalidOperationException("The LOB is not open.");
        return host.RunAsync(() => EndOpenAsync(io), io);
    }

    public Locator<T> Clone()
    {
        ThrowIfUnusable();
        return new Locator<T>(host, storage, default, createContent) { _stack = Stack.Share(), _content = Content };
    }

    /// <summary>Keeps a reader or writer, to end it with the locator.</summary>
    public void Remember(object stream)
    {
        _streams ??= [];
        _streams.Add(stream);
    }

    public void Forget(object stream) => _streams?.Remove(stream);

    public ValueTask DisposeAsync(IoMode io)
    {
        if (_disposed)
            return default;
        if (_streams is not null || OpenHold is not null)
            return EndStreamsAndDisposeAsync(io);
        Release();
        return default;
    }

    // The error names the public type, which is the one that the caller knows.
    private static ObjectDisposedException Disposed() => new(typeof(T) == typeof(byte) ? "LobDriver.Blob" : "LobDriver.Clob");

    private ValueTask<long> MeasureAsync(IoMode io) => ReadingAsync(() => Content.GetLengthAsync(io), io);

    private void Release()
    {
        _disposed = true;
        bool isLastOwner = _stack is null || _stack.Release();
        if (isLastOwner)
            (storage as IDisposable)?.Dispose();
    }

    private async ValueTask EndStreamsAndDisposeAsync(IoMode io)
    {
        bool hasWork = !host.IsClosed && (_streams?.Count > 0 || OpenHold is not null);
        using CallGate.Pass pass = hasWork ? host.Gate.EnterToRead() : default;
        try
        {
            if (hasWork)
                await FinishWritesAsync(io).ConfigureAwait(false);
            OpenHold?.ThrowIfLost();
        }
        catch (Exception exception) when (host.Translate(exception) is { } translated)
        {
            throw translated;
        }
        finally
        {
            foreach (UnitReader<T> reader in _streams?.OfType<UnitReader<T>>() ?? [])
                await reader.CloseAsync(io).ConfigureAwait(false);
            Release();
        }
    }

    // One stream's failure must not leave the rest holding a transaction that nobody can end.
    private async ValueTask FinishWritesAsync(IoMode io)
    {
        ExceptionDispatchInfo? failure = null;
        while (_streams?.Find(stream => stream is LobWriteCore<T>) is LobWriteCore<T> writer)
        {
            try
            {
                await writer.FinishAsync(io).ConfigureAwait(false);
            }
            catch (Exception exception)
            {
                failure ??= ExceptionDispatchInfo.Capture(exception);
            }
        }

        if (OpenHold is not null)
            await EndOpenAsync(io).ConfigureAwait(false);
        failure?.Throw();
    }

    private async ValueTask EndOpenAsync(IoMode io)
    {
        WriteHold? hold = OpenHold;
        await ApplyOthersAsync(io).ConfigureAwait(false);
        OpenMode = null;
        OpenHold = null;
        if (hold is not null)
            await host.Writes.ReleaseAsync(hold, io).ConfigureAwait(false);
    }

    private ValueTask ApplyOthersAsync(IoMode io) => host.Writes.ApplyOthersAsync(Identity, Stack.Window, io);
}
