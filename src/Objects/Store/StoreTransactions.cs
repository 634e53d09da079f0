namespace LobDriver.Objects;

/// <summary>The stack of a store's open transactions.</summary>
internal sealed class StoreTransactions(StoreCore core)
{
    private readonly List<(StoreTransaction Transaction, StoreWork Work)> _open = [];

    public int Level => _open.Count;

    public async ValueTask<StoreTransaction> BeginAsync(IoMode io)
    {
        StoreWork work = await StoreWork.BeginAsync(core, io).ConfigureAwait(false);
        _open.Add((new StoreTransaction(this, Level + 1), work));
        return _open[^1].Transaction;
    }

    public async ValueTask CommitAsync(StoreTransaction transaction, IoMode io)
    {
        ThrowIfEnded(transaction);
        if (transaction.Level < Level)
            throw new InvalidOperationException("A transaction inside this one is still open. End that first.");
        try
        {
            if (Level == 1)
                await core.Dropped.RemoveWaitingAsync(io.Uncancellable).ConfigureAwait(false);
            StoreWork work = _open[^1].Work;
            await work.ThrowIfAbortedAsync(io).ConfigureAwait(false);
            await work.CommitAsync(io).ConfigureAwait(false);
            _open.RemoveAt(Level - 1);
        }
        catch
        {
            await EndAsync(transaction, io).ConfigureAwait(false);
            throw;
        }
    }

    public ValueTask RollbackAsync(StoreTransaction transaction, IoMode io)
    {
        ThrowIfEnded(transaction);
        return EndAsync(transaction, io);
    }

    public async ValueTask EndAsync(StoreTransaction transaction, IoMode io)
    {
        if (!IsOpen(transaction))
            return;
        StoreWork work = _open[transaction.Level - 1].Work;
        _open.RemoveRange(transaction.Level - 1, Level - transaction.Level + 1);
        await work.RollbackAsync(io).ConfigureAwait(false);
    }

    public ValueTask EndAllAsync(IoMode io) => Level > 0 ? EndAsync(_open[0].Transaction, io) : default;

    private bool IsOpen(StoreTransaction transaction) => transaction.Level <= Level && _open[transaction.Level - 1].Transaction == transaction;

    private void ThrowIfEnded(StoreTransaction transaction)
    {
        if (!IsOpen(transaction))
            throw new InvalidOperationException("This transaction has ended. Begin another.");
    }
}
