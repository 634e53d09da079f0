using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>A value with the changes that a window has gathered: stored bytes, then the window's, then stored ones again.</summary>
internal sealed class WindowView(WriteWindow window, object version) : LobView
{
    private const int ReadAheadSize = 1 << 20;

    private LobView? _stored;

    public override long Length { get; } = window.Pending.NewLength;

    public override object Version => version;

    public override int ReadAhead => ReadAheadSize;

    public override async ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        if (window.Version != version)
            return false;
        LobSplice pending = window.Pending;
        int before = (int)Positions.Overlap(offset, buffer.Length, pending.Offset);
        int inside = before == buffer.Length ? 0 : window.ReadGathered(offset + before - pending.Offset, buffer.Span[before..]);
        if (!await TryReadStoredAsync(offset, buffer[..before], io).ConfigureAwait(false))
            return false;
        long storedAfter = offset + before + inside - pending.Inserted + pending.Removed;
        return await TryReadStoredAsync(storedAfter, buffer[(before + inside)..], io).ConfigureAwait(false);
    }

    public override ValueTask CloseAsync(IoMode io) => _stored?.CloseAsync(io) ?? default;

    private async ValueTask<bool> TryReadStoredAsync(long offset, Memory<byte> buffer, IoMode io)
    {
        if (buffer.IsEmpty)
            return true;
        _stored ??= await window.OpenStoredViewAsync(io).ConfigureAwait(false);
        return _stored.Length == window.StoredLength && await _stored.TryReadAsync(offset, buffer, io).ConfigureAwait(false);
    }
}
