using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Keeps a change all or nothing on a storage that has no transactions.</summary>
internal static class Uninterrupted
{
    /// <summary>An append is undone if it fails. Any other change cannot be undone, so it is not cancelled.</summary>
    public static async ValueTask SpliceAsync(LobSplice splice, Func<IoMode, ValueTask> apply, Func<long, IoMode, ValueTask> resize, IoMode io)
    {
        bool appends = splice.Offset >= splice.OldLength;
        try
        {
            await apply(appends ? io : io.Uncancellable).ConfigureAwait(false);
        }
        catch when (appends)
        {
            await resize(splice.OldLength, io.Uncancellable).ConfigureAwait(false);
            throw;
        }
    }
}
