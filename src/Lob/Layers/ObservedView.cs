using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Counts the bytes that a view gives as one operation, which ends when the view is closed.</summary>
internal sealed class ObservedView(LobView inner, LobOperation operation) : LobView
{
    public override long Length => inner.Length;

    public override object Version => inner.Version;

    public override object LayoutVersion => inner.LayoutVersion;

    public override bool IsStable => inner.IsStable;

    public override bool RescansOnRead => inner.RescansOnRead;

    public override int ReadAhead => inner.ReadAhead;

    public override ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io) => CountAsync(() => inner.TryReadAsync(offset, buffer, io), buffer.Length);

    public override ValueTask<bool> TryCopyAsync(Action<ReadOnlySpan<byte>> sink, IoMode io) => CountAsync(() => inner.TryCopyAsync(sink, io), Length);

    public override async ValueTask CloseAsync(IoMode io)
    {
        using (operation)
            await inner.CloseAsync(io).ConfigureAwait(false);
    }

    private async ValueTask<bool> CountAsync(Func<ValueTask<bool>> read, long bytes)
    {
        try
        {
            bool hasRead = await read().ConfigureAwait(false);
            operation.Add(hasRead ? bytes : 0);
            return hasRead;
        }
        catch (Exception exception) when (operation.Fail(exception))
        {
            throw;
        }
    }
}
