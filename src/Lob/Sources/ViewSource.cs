using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The whole of a view that someone else owns, and that nothing is going to change.</summary>
internal sealed class ViewSource(LobView view, string description) : LobSource<byte>
{
    private long _done;

    public override long? Length => view.Length;

    public override bool ReadsDatabase => true;

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, IoMode io)
    {
        int count = (int)Math.Min(buffer.Length, view.Length - _done);
        if (count > 0 && !await view.TryReadAsync(_done, buffer[..count], io).ConfigureAwait(false))
            throw StorageErrors.ValueChanged(description);
        _done += count;
        return count;
    }
}
