using System.Runtime.CompilerServices;
using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>
/// What a write stream and a text writer share. In auto-commit the writes commit together on flush.
/// A failed write ends the stream and undoes what is not yet committed, so that disposing it stores no half of an upload.
/// </summary>
internal sealed class LobWriteCore<T>(Locator<T> locator, long start) : IPendingWrites
    where T : unmanaged
{
    private const int MinCapacity = 1 << 20;
    private const int FirstBufferSize = 4096;

    private readonly int _capacity = Math.Max(MinCapacity, locator.Identity.WriteSize / Unsafe.SizeOf<T>());
    private readonly PooledBuffer<T> _buffer = new();
    private readonly WriteHold _hold = new();
    private long _offset = start;
    private int _count;
    private bool _isPending;
    private bool _hasWritten;
    private bool _failed;
    private bool _disposed;

    public LobStorage Target => locator.Identity;

    public bool IsInTransaction => false;

    public bool IsUsable => !_disposed && !_failed && locator.IsUsable;

    /// <summary>The 0-based offset in the value of the next unit.</summary>
    public long Offset => _offset + _count;

    private LobHost Host => locator.Host;

    private int Room => _capacity - _count;

    /// <summary>Whether earlier writes wait in the buffer and all is well, so that another may join them unchecked.</summary>
    private bool IsBuffering => _isPending && IsUsable && _hold.Loss is null;

    public void Write(ReadOnlySpan<T> data)
    {
        if (!TryBuffer(data))
            PinnedSpan<T>.Use(data, memory => RunAsync(() => WriteSlowlyAsync(memory, IoMode.Sync), IoMode.Sync));
    }

    public async ValueTask WriteAsync(ReadOnlyMemory<T> data, IoMode io)
    {
        if (io.CancellationToken.IsCancellationRequested || !TryBuffer(data.Span))
            await RunAsync(() => WriteSlowlyAsync(data, io), io).ConfigureAwait(false);
    }

    public async ValueTask FlushAsync(IoMode io) => await RunAsync(() => CommitAsync(isLast: false, io), io).ConfigureAwait(false);

    /// <summary>Ends the stream as a failed write does, and throws the error.</summary>
    public async ValueTask FailAsync(Exception error, IoMode io) => await RunAsync(() => throw error, io).ConfigureAwait(false);

    public async ValueTask CloseAsync(IoMode io)
    {
        if (_disposed)
            return;
        if (Host.IsClosed)
        {
            bool lost = _isPending && Target.IsTransactional;
            End();
            if (lost)
                _hold.Loss ??= new ObjectDisposedException(null);
            _hold.ThrowIfLost();
            return;
        }

        await Host.RunAsync(() => FinishAsync(io), io).ConfigureAwait(false);
    }

    /// <summary>Flushes and ends the stream, for a caller that holds the gate.</summary>
    public async ValueTask FinishAsync(IoMode io)
    {
        try
        {
            if (!_failed)
                await GuardAsync(() => CommitAsync(isLast: true, io), io).ConfigureAwait(false);
        }
        finally
        {
            End();
        }
    }

    public async ValueTask ApplyAsync(IoMode io)
    {
        try
        {
            await PushAsync(isLast: false, io).ConfigureAwait(false);
        }
        catch (Exception exception) when (!Host.InTransaction && exception is not OperationCanceledException)
        {
            // With no transaction for the caller to roll back, keeping the writes would fail every later command.
            await AbandonAsync(exception, io).ConfigureAwait(false);
            _hold.Loss = Host.Translate(exception) ?? exception;
            throw;
        }
    }

    public void Discard()
    {
        _offset += _count;
        _count = 0;
        SetPending(false);
    }

    // Text that is passed on only to make room may end inside a stored pair. Keeping a character back makes sure that more follows.
    private static int UnitsToPassOn(ReadOnlySpan<T> data)
    {
        if (typeof(T) != typeof(char))
            return data.Length;
        int allButOne = Math.Max(0, Surrogates.WholeLength(data) - 1);
        return Surrogates.WholeLength(data[..allButOne]);
    }

    private bool TryBuffer(ReadOnlySpan<T> data)
    {
        using CallGate.Pass pass = Host.Gate.Enter();
        if (!IsBuffering || data.Length > Room)
            return false;
        Buffer(data);
        return true;
    }

    private void Buffer(ReadOnlySpan<T> data)
    {
        Memory<T> grown = _buffer.Take(Math.Max(_count + data.Length, FirstBufferSize), keep: _count);
        data.CopyTo(grown.Span[_count..]);
        _count += data.Length;
        SetPending(Surrogates.WholeLength(_buffer.Span[.._count]) > 0);
    }

    private async ValueTask WriteSlowlyAsync(ReadOnlyMemory<T> data, IoMode io)
    {
        if (data.IsEmpty)
            return;
        if (data.Length > Room)
            await PushAsync(isLast: false, io, makesRoom: true).ConfigureAwait(false);
        await locator.PrepareStreamAsync(Offset + data.Length, lockRow: !_hasWritten, _hold, io).ConfigureAwait(false);
        _hasWritten = true;
        if (data.Length >= _capacity && _count == 0)
        {
            int whole = UnitsToPassOn(data.Span);
            await locator.WriteHeldAsync(_offset, data[..whole], isContinued: true, _hold, io).ConfigureAwait(false);
            _offset += whole;
            data = data[whole..];
        }

        while (!data.IsEmpty)
        {
            if (Room == 0)
                await PushAsync(isLast: false, io, makesRoom: true).ConfigureAwait(false);
            int count = Math.Min(data.Length, Room);
            Buffer(data.Span[..count]);
            data = data[count..];
        }
    }

    private async ValueTask PushAsync(bool isLast, IoMode io, bool makesRoom = false)
    {
        _hold.ThrowIfLost();
        int count = CountToPush(isLast, makesRoom);
        if (count == 0)
            return;
        SetPending(false);
        try
        {
            await locator.WriteHeldAsync(_offset, _buffer.Memory[..count], makesRoom, _hold, io).ConfigureAwait(false);
        }
        catch
        {
            SetPending(true);
            throw;
        }

        _buffer.Span[count.._count].CopyTo(_buffer.Span);
        _offset += count;
        _count -= count;
    }

    private int CountToPush(bool isLast, bool makesRoom)
    {
        if (isLast)
            return _count;
        ReadOnlySpan<T> buffered = _buffer.Span[.._count];
        return makesRoom ? UnitsToPassOn(buffered) : Surrogates.WholeLength(buffered);
    }

    private async ValueTask CommitAsync(bool isLast, IoMode io)
    {
        await PushAsync(isLast, io).ConfigureAwait(false);
        await Host.Writes.ReleaseAsync(_hold, io).ConfigureAwait(false);
    }

    private ValueTask<bool> RunAsync(Func<ValueTask> call, IoMode io)
    {
        ObjectDisposedException.ThrowIf(_disposed, typeof(T) == typeof(byte) ? typeof(Stream) : typeof(TextWriter));
        locator.ThrowIfUnusable();
        if (_failed)
            throw new InvalidOperationException("An earlier write to this stream failed. Open a new stream.");
        return Host.RunAsync(() => GuardAsync(call, io), io.Uncancellable);
    }

    private async ValueTask<bool> GuardAsync(Func<ValueTask> call, IoMode io)
    {
        try
        {
            io.ThrowIfCancelled();
            _hold.ThrowIfLost();
            await call().ConfigureAwait(false);
            return true;
        }
        catch (Exception exception)
        {
            _failed = true;
            await AbandonAsync(exception, io).ConfigureAwait(false);
            _hold.Loss = null;
            throw;
        }
    }

    private ValueTask AbandonAsync(Exception cause, IoMode io)
    {
        Discard();
        return Host.Writes.AbandonAsync(_hold, cause, io);
    }

    private void SetPending(bool pending)
    {
        if (pending && !_isPending)
            Host.Writes.Add(this);
        else if (!pending && _isPending)
            Host.Writes.Remove(this);
        _isPending = pending;
    }

    private void End()
    {
        _disposed = true;
        Discard();
        _buffer.Dispose();
        locator.Forget(this);
    }
}
