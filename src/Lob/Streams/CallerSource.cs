using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Data from the caller's own code, which may throw, end early or give short reads.</summary>
internal abstract class CallerSource<T>(long? length, CallGate gate) : LobSource<T>
    where T : unmanaged
{
    private long _done;
    private bool _ended;

    public override long? Length => length;

    protected abstract string Noun { get; }

    public override async ValueTask<int> ReadAsync(Memory<T> buffer, IoMode io)
    {
        buffer = buffer[..(int)Math.Min(buffer.Length, (length ?? long.MaxValue) - _done)];
        int filled = 0;
        using (gate.BeginCallout())
        {
            while (filled < buffer.Length && !_ended)
            {
                io.ThrowIfCancelled();
                int count = await ReadGuardedAsync(buffer[filled..], _done + filled, io).ConfigureAwait(false);
                _ended = count == 0;
                filled += count;
            }
        }

        _done += filled;
        if (_ended && _done < length)
        {
            throw new LobDriverException(LobErrorCode.SourceTooShort, FormattableString.Invariant(
                $"The {Noun} ended after {_done:N0} of the {length:N0} declared. Declare its true length, or none."));
        }

        return filled;
    }

    protected abstract ValueTask<int> ReadSomeAsync(Memory<T> buffer, IoMode io);

    private async ValueTask<int> ReadGuardedAsync(Memory<T> buffer, long done, IoMode io)
    {
        try
        {
            return await ReadSomeAsync(buffer, io).ConfigureAwait(false);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            throw new LobDriverException(LobErrorCode.SourceFailed, FormattableString.Invariant(
                $"The {Noun} threw {exception.GetType().Name} at position {done + 1:N0}; see the inner exception. Nothing of it was stored."), exception);
        }
    }
}
