using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>What a read stream and a text reader share: a reader behind the connection's gate.</summary>
internal sealed class LobReadCore<T>(Locator<T> locator, UnitReader<T> reader, bool ownsLocator)
    where T : unmanaged
{
    private bool _disposed;

    public Locator<T> Locator => locator;

    public bool IsUsable => !_disposed && locator.IsUsable;

    public UnitReader<T> Reader
    {
        get
        {
            ObjectDisposedException.ThrowIf(_disposed, typeof(T) == typeof(byte) ? typeof(Stream) : typeof(TextReader));
            locator.ThrowIfUnusable();
            return reader;
        }
    }

    public int Read(Span<T> target) => TryReadBuffered(target) ? target.Length : PinnedSpan<T>.Use(target, memory => FillAsync(memory, IoMode.Sync));

    public ValueTask<int> ReadAsync(Memory<T> target, CancellationToken cancellationToken) =>
        !cancellationToken.IsCancellationRequested && TryReadBuffered(target.Span) ? new(target.Length) : FillAsync(target, IoMode.Async(cancellationToken));

    public ValueTask<int> FillAsync(Memory<T> target, IoMode io) => locator.Host.RunAsync(() => Reader.FillAsync(target, io), io, onlyReads: true);

    public ValueTask<ReadOnlyMemory<T>> NextPieceAsync(IoMode io) => locator.Host.RunAsync(() => Reader.NextPieceAsync(io), io, onlyReads: true);

    public ValueTask<ReadOnlyMemory<T>> PeekAsync(IoMode io)
    {
        ReadOnlyMemory<T> buffered = Reader.Buffered;
        bool wouldBeRefused = locator.Host.Gate.IsBusy || io.CancellationToken.IsCancellationRequested;
        if (!buffered.IsEmpty && !wouldBeRefused)
            return new(buffered);
        return locator.Host.RunAsync(() => reader.PeekAsync(io), io, onlyReads: true);
    }

    public async ValueTask CloseAsync(IoMode io)
    {
        if (_disposed)
            return;
        using (locator.Host.IsClosed ? default : locator.Host.Gate.EnterToRead())
        {
            _disposed = true;
            locator.Forget(reader);
            await reader.CloseAsync(io).ConfigureAwait(false);
        }

        if (ownsLocator)
            await locator.DisposeAsync(io).ConfigureAwait(false);
    }

    private bool TryReadBuffered(Span<T> target)
    {
        using CallGate.Pass pass = locator.Host.Gate.EnterToRead();
        return Reader.Buffered.Length >= target.Length && reader.ReadBuffered(target) == target.Length;
    }
}
