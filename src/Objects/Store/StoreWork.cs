using System.Data;

namespace LobDriver.Objects;

/// <summary>A store's work that is all or nothing, except that ids which it has given stay given.</summary>
internal sealed class StoreWork(StoreCore core, WorkScope work, WorkScope? around, long highBefore)
{
    public bool IsOutermost => (around ?? work).IsOutermost;

    // Where a rollback would take the sequence with it, the work is a savepoint, and the transaction around it can still commit the sequence.
    public static async ValueTask<StoreWork> BeginAsync(StoreCore core, IoMode io)
    {
        WorkScope outer = await WorkScope.BeginAsync(core.Db, core.Options.ReadOnly ? core.Dialect.SnapshotLevel : IsolationLevel.Unspecified, io).ConfigureAwait(false);
        if (outer.IsOutermost && core.Transactions.Level > 0)
        {
            await outer.RollbackAsync(io).ConfigureAwait(false);
            throw new InvalidOperationException("The connection's transaction has ended, and the store's with it. Dispose that, and begin another.");
        }

        if (!core.Dialect.RollsHighsBack || !outer.IsOutermost)
            return new StoreWork(core, outer, null, core.Ids.High);
        try
        {
            return new StoreWork(core, await WorkScope.BeginAsync(core.Db, default, io.Uncancellable).ConfigureAwait(false), outer, core.Ids.High);
        }
        catch
        {
            await outer.RollbackAsync(io).ConfigureAwait(false);
            throw;
        }
    }

    public ValueTask ThrowIfAbortedAsync(IoMode io) => work.ThrowIfAbortedAsync(io);

    public ValueTask CommitAsync(IoMode io) => (around ?? work).CommitAsync(io);

    public async ValueTask RollbackAsync(IoMode io)
    {
        bool isKept = false;
        try
        {
            bool isStillOpen = await work.TryRollbackAsync(io).ConfigureAwait(false);
            bool hasLostHighs = core.Dialect.RollsHighsBack && core.Ids.High != highBefore;
            if (isStillOpen && hasLostHighs)
            {
                await core.Ids.ReserveAsync(core.Ids.High, io.Uncancellable).ConfigureAwait(false);
                if (around is not null)
                    await around.CommitAsync(io).ConfigureAwait(false);
                isKept = true;
            }
        }
        catch (LobDriverException)
        {
            // What is being undone, such as a full disk, keeps this from working too.
        }
        finally
        {
            if (!isKept && around is not null)
                await around.RollbackAsync(io).ConfigureAwait(false);
        }
    }
}
