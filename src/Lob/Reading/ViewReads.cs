using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Single reads that need no reader, because starting again is cheap.</summary>
internal static class ViewReads
{
    private const int MaxAttempts = 4;

    /// <summary>Reads through a view of its own, and starts again if a writer gets in between.</summary>
    public static async ValueTask<int> ReadAsync(LobStorage storage, long offset, Memory<byte> buffer, IoMode io)
    {
        for (int attempt = 0; attempt < MaxAttempts; attempt++)
        {
            LobView view = await storage.OpenViewAsync(io).ConfigureAwait(false);
            try
            {
                int count = (int)Positions.Overlap(offset, buffer.Length, view.Length);
                if (count == 0 || await view.TryReadAsync(offset, buffer[..count], io).ConfigureAwait(false))
                    return count;
            }
            finally
            {
                await view.CloseAsync(io.Uncancellable).ConfigureAwait(false);
            }
        }

        throw StorageErrors.ValueChanged(storage.Description);
    }
}
