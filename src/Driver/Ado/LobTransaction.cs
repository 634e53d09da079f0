using System.Data;
using System.Data.Common;
using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Transactions;

namespace LobDriver.Ado;

/// <summary>The provider's transaction, with buffered LOB writes applied before a commit or savepoint and dropped by a rollback.</summary>
internal sealed class LobTransaction(WrappedConnection connection, ConnectionSession session, DbTransaction inner) : DbTransaction
{
    // Npgsql uses its object again for a later transaction, so once this one has ended, that object is left alone.
    private bool _hasEnded;
    private bool _wasUndone;
    private bool _keepsConnection;
    private bool _isDisposed;

    public DbTransaction Inner => inner;

    public override IsolationLevel IsolationLevel => _hasEnded && IsReused ? throw Ended() : inner.IsolationLevel;

    public override bool SupportsSavepoints => inner.SupportsSavepoints;

    protected override DbConnection? DbConnection
    {
        get
        {
            if (_isDisposed && IsReused)
                throw Ended();
            bool hasConnection = _hasEnded ? _keepsConnection : inner.Connection is not null;
            return hasConnection ? connection.Outer : null;
        }
    }

    private bool IsReused => connection.Provider.Traits.ReusesTransactions;

    private bool IsCurrent => session.Transaction == inner;

    public static ValueTask<DbTransaction> BeginAsync(WrappedConnection connection, IsolationLevel level, IoMode io) => connection.RunAdoAsync<DbTransaction>(
        SqlEffect.Begins,
        async () =>
        {
            DbTransaction inner = io.IsAsync
                ? await connection.Inner.BeginTransactionAsync(level, io.CancellationToken).ConfigureAwait(false)
                : connection.Inner.BeginTransaction(level);
            connection.Session.Transaction = inner;
            connection.Transaction = new LobTransaction(connection, connection.Session, inner);
            return connection.Transaction;
        },
        io);

    public override void Commit() => Run(SqlEffect.Commits, ends: true, inner.Commit);

    public override Task CommitAsync(CancellationToken cancellationToken = default) =>
        RunAsync(SqlEffect.Commits, ends: true, () => inner.CommitAsync(cancellationToken), cancellationToken);

    public override void Rollback() => Run(SqlEffect.RollsBack, ends: true, inner.Rollback);

    public override Task RollbackAsync(CancellationToken cancellationToken = default) =>
        RunAsync(SqlEffect.RollsBack, ends: true, () => inner.RollbackAsync(cancellationToken), cancellationToken);

    public override void Save(string savepointName) => Run(SqlEffect.Begins, ends: false, () => inner.Save(savepointName), savepointName);

    public override Task SaveAsync(string savepointName, CancellationToken cancellationToken = default) =>
        RunAsync(SqlEffect.Begins, ends: false, () => inner.SaveAsync(savepointName, cancellationToken), cancellationToken, savepointName);

    public override void Rollback(string savepointName) => Run(SqlEffect.RollsBack, ends: false, () => inner.Rollback(savepointName), savepointName);

    public override Task RollbackAsync(string savepointName, CancellationToken cancellationToken = default) =>
        RunAsync(SqlEffect.RollsBack, ends: false, () => inner.RollbackAsync(savepointName, cancellationToken), cancellationToken, savepointName);

    public override void Release(string savepointName) => Run(SqlEffect.Changes, ends: false, () => inner.Release(savepointName), savepointName);

    public override Task ReleaseAsync(string savepointName, CancellationToken cancellationToken = default) =>
        RunAsync(SqlEffect.Changes, ends: false, () => inner.ReleaseAsync(savepointName, cancellationToken), cancellationToken, savepointName);

    public override async ValueTask DisposeAsync()
    {
        if (!_hasEnded)
            await RunAsync(SqlEffect.RollsBack, ends: true, () => inner.DisposeAsync().AsTask(), CancellationToken.None).ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && !_hasEnded)
            Run(SqlEffect.RollsBack, ends: true, inner.Dispose);
        _isDisposed = true;
        base.Dispose(disposing);
    }

    private InvalidOperationException Ended() => _isDisposed && IsReused ? new ObjectDisposedException(nameof(DbTransaction)) : new InvalidOperationException("This transaction has ended. Begin another.");

    private void Run(SqlEffect effect, bool ends, Action call, string? savepoint = null) => IoMode.Result(RunAsync(
        effect,
        ends,
        () =>
        {
            call();
            return Task.CompletedTask;
        },
        savepoint,
        IoMode.Sync));

    private Task RunAsync(SqlEffect effect, bool ends, Func<Task> call, CancellationToken cancellationToken, string? savepoint = null) =>
        RunAsync(effect, ends, call, savepoint, IoMode.Async(cancellationToken)).AsTask();

    private async ValueTask RunAsync(SqlEffect effect, bool ends, Func<Task> call, string? savepoint, IoMode io)
    {
        // Rolling back after a failed commit must not hide the commit's error.
        if (_wasUndone && ends && effect == SqlEffect.RollsBack)
            return;
        if (_hasEnded && IsReused)
            throw ends || savepoint is not null ? Ended() : new ArgumentNullException(nameof(savepoint));
        if (!IsCurrent)
        {
            await call().ConfigureAwait(false);
            return;
        }

        connection.Gate.ThrowIfBusy();
        if (ends && session.CloseAtCommit.Count > 0)
            await session.RunAsync(() => session.CloseUnheldResultsAsync(io), io).ConfigureAwait(false);

        // A rollback that fails must lose nothing, so the writes are dropped afterwards.
        await connection.RunAdoAsync(effect, () => CallAsync(effect, ends, call, savepoint, io), io, settle: effect != SqlEffect.RollsBack).ConfigureAwait(false);
    }

    private async ValueTask<bool> CallAsync(SqlEffect effect, bool ends, Func<Task> call, string? savepoint, IoMode io)
    {
        try
        {
            if (session.Watch.HasMarks)
                await session.Watch.RunAsync(TransactionStep.OfCall(effect, savepoint), call, io).ConfigureAwait(false);
            else
                await call().ConfigureAwait(false);
        }
        catch when (ends && !session.IsClosed)
        {
            // Whether a failed commit ends the transaction depends on the database and on the failure.
            if (!await session.ProviderSession.IsInTransactionAsync(io.Uncancellable).ConfigureAwait(false))
                await EndAsync(effect, failed: true, io).ConfigureAwait(false);
            throw;
        }

        if (effect == SqlEffect.RollsBack)
            session.Writes.Discard();
        if (savepoint is not null)
            session.KeyChanges.OnSavepoint(effect, savepoint);
        if (ends)
            await EndAsync(effect, failed: false, io).ConfigureAwait(false);
        return true;
    }

    private async ValueTask EndAsync(SqlEffect effect, bool failed, IoMode io)
    {
        session.Writes.Discard();
        session.Transaction = null;
        session.KeyChanges.OnEnded(undone: failed || effect == SqlEffect.RollsBack);
        (_hasEnded, _wasUndone) = (true, failed && effect == SqlEffect.Commits);
        _keepsConnection = !failed && (IsReused || inner.Connection is not null);
        await io.DisposeAsync(inner).ConfigureAwait(false);
        if (!_wasUndone)
            return;
        session.SchemaEpoch++;
        await session.ProviderSession.YieldAsync(SqlEffect.RollsBack, io.Uncancellable).ConfigureAwait(false);
    }
}
