using LobDriver.Providers;

namespace LobDriver.Sqlite;

internal sealed class SqliteScope : WriteScope
{
    private readonly SessionState _session;
    private readonly bool _isOutermost;
    private bool _hasEnded;

    public SqliteScope(SessionState session, IoMode io)
    {
        session.ThrowIfTransactionLost();
        _session = session;
        _isOutermost = !session.Database.InTransaction;

        // Taking the write lock while holding no read lock can wait, but cannot deadlock.
        session.Views.Release(idleOnly: !_isOutermost);
        if (_isOutermost)
        {
            ThrowIfStatementIsWriting(io);
            session.Locks.BeginTransaction(io);
        }
        else
        {
            session.Database.Execute("SAVEPOINT lobdriver", io);
        }
    }

    /// <summary>Whether it is a transaction of its own, and has not ended.</summary>
    public bool OwnsTransaction => _isOutermost && !_hasEnded;

    public override ValueTask CommitAsync(IoMode io)
    {
        End();
        _session.Database.Execute(_isOutermost ? "COMMIT" : "RELEASE lobdriver", io);
        return default;
    }

    public override ValueTask RollbackAsync(IoMode io)
    {
        End();
        _session.Views.Release(idleOnly: false);
        _session.Database.UncountedChanges++;
        if (_session.Database.Handle.IsClosed || !_session.Database.InTransaction)
            return default;
        _session.Database.Execute(_isOutermost ? "ROLLBACK" : "ROLLBACK TO lobdriver", io);
        if (!_isOutermost)
            _session.Database.Execute("RELEASE lobdriver", io);
        return default;
    }

    private void End()
    {
        _hasEnded = true;
        if (_isOutermost)
            _session.Locks.EndTransaction();
    }

    // BEGIN would take over the changes of a data reader's unfinished statement, and lose them. SAVEPOINT refuses instead.
    private void ThrowIfStatementIsWriting(IoMode io)
    {
        _session.Database.Execute("SAVEPOINT lobdriver", io);
        _session.Database.Execute("RELEASE lobdriver", io.Uncancellable);
    }
}
