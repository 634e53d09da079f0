using System.Data;
using System.Data.Common;
using LobDriver.Transactions;

namespace LobDriver.Objects;

/// <summary>Work that is all or nothing: a transaction, or inside one a savepoint.</summary>
internal sealed class Work
{
    private const string Probe = "SELECT 1";

    private static long s_savepoints;

    private readonly LobConnection _db;
    private readonly DbTransaction? _transaction;
    private readonly string? _savepoint;

    private Work(LobConnection db, DbTransaction? transaction, string? savepoint) => (_db, _transaction, _savepoint) = (db, transaction, savepoint);

    public bool IsOutermost => _savepoint is null;

    public static async ValueTask<Work> BeginAsync(LobConnection db, IsolationLevel isolation, IoMode io)
    {
        if (!await IsInTransactionAsync(db, io).ConfigureAwait(false))
            return new Work(db, io.IsAsync ? await db.BeginTransactionAsync(isolation, io.CancellationToken).ConfigureAwait(false) : db.BeginTransaction(isolation), null);
        await ThrowIfAbortedAsync(db, io).ConfigureAwait(false);
        var work = new Work(db, db.Session.InTransaction ? db.Transaction : null, FormattableString.Invariant($"lobdriver_work_{Interlocked.Increment(ref s_savepoints)}"));
        await work.SavepointAsync("SAVEPOINT", (owner, name) => owner.Save(name), (owner, name) => owner.SaveAsync(name, default), io).ConfigureAwait(false);
        return work;
    }

    public static async ValueTask<T> RunAsync<T>(LobConnection db, Func<ValueTask<T>> run, IoMode io, IsolationLevel isolation = IsolationLevel.Unspecified)
    {
        Work work = await BeginAsync(db, isolation, io).ConfigureAwait(false);
        return await work.RunAsync(run, io).ConfigureAwait(false);
    }

    /// <summary>Marks the present point of the open transaction, just after a command has succeeded in it.</summary>
    public static TransactionMark Mark(LobConnection db, IMarkOwner? owner) => db.Session.Watch.Mark(owner, FailureAborts(db) ? Probe : null);

    /// <summary>Ends the connection's marks if their transaction has ended without the driver.</summary>
    public static async ValueTask NoticeUnseenEndAsync(LobConnection db, IoMode io)
    {
        if (db.OpenSession is not { Watch.MayHaveEndedUnseen: true } session)
            return;
        await session.RunAsync(
            async () =>
            {
                await session.BeforeCommandAsync(SqlEffect.Reads, io).ConfigureAwait(false);
                await session.Watch.NoticeUnseenEndAsync(io).ConfigureAwait(false);
            },
            io).ConfigureAwait(false);
    }

    /// <summary>Whether there is a transaction, even one begun by SQL or by a TransactionScope.</summary>
    public static async ValueTask<bool> IsInTransactionAsync(LobConnection db, IoMode io) => db.Session.InTransaction || await db.Session.RunAsync(
        async () =>
        {
            await db.Session.BeforeCommandAsync(SqlEffect.Reads, io).ConfigureAwait(false);
            return await db.Session.Provider.IsInTransactionAsync(io).ConfigureAwait(false);
        },
        io).ConfigureAwait(false);

    /// <summary>After a failed statement, PostgreSQL takes a commit for a rollback without a word, and a savepoint breaks Npgsql's connection.</summary>
    public static async ValueTask ThrowIfAbortedAsync(LobConnection db, IoMode io)
    {
        if (db.Session.InTransaction && FailureAborts(db))
            await db.NumberAsync(Probe, io.Uncancellable).ConfigureAwait(false);
    }

    /// <summary>Does the work, and commits it or else rolls it back.</summary>
    public async ValueTask<T> RunAsync<T>(Func<ValueTask<T>> run, IoMode io)
    {
        try
        {
            T result = await run().ConfigureAwait(false);
            await CommitAsync(io).ConfigureAwait(false);
            return result;
        }
        catch
        {
            await RollbackAsync(io).ConfigureAwait(false);
            throw;
        }
    }

    public async ValueTask CommitAsync(IoMode io)
    {
        try
        {
            if (IsOutermost)
                await io.Uncancellable.RunAsync(_transaction!.Commit, _transaction!.CommitAsync).ConfigureAwait(false);
            else
                await ReleaseAsync(io).ConfigureAwait(false);
        }
        catch (DbException failure) when (_db.Provider.Translate(failure) is { } neutral)
        {
            throw neutral;
        }
    }

    /// <summary>Gives false if the transaction had ended.</summary>
    public async ValueTask<bool> RollbackAsync(IoMode io)
    {
        try
        {
            if (IsOutermost)
            {
                await io.DisposeAsync(_transaction).ConfigureAwait(false);
                return true;
            }

            await SavepointAsync("ROLLBACK TO SAVEPOINT", (owner, name) => owner.Rollback(name), (owner, name) => owner.RollbackAsync(name, default), io).ConfigureAwait(false);
            await ReleaseAsync(io).ConfigureAwait(false);
            return true;
        }
        catch (Exception ended) when (ended is DbException or InvalidOperationException && !_db.Gate.IsBusy)
        {
            // The failure that is being undone has ended the transaction, or the connection.
            return false;
        }
    }

    private static bool FailureAborts(LobConnection db) => db.Provider.SystemName == "postgresql";

    private ValueTask ReleaseAsync(IoMode io) => SavepointAsync("RELEASE SAVEPOINT", (owner, name) => owner.Release(name), (owner, name) => owner.ReleaseAsync(name, default), io);

    private async ValueTask SavepointAsync(string verb, Action<DbTransaction, string> call, Func<DbTransaction, string, Task> asyncTwin, IoMode io)
    {
        if (!_db.Capabilities.HasFlag(LobCapabilities.Savepoints))
            return;
        if (_transaction is null)
            await _db.ChangeAsync($"{verb} {_savepoint}", io.Uncancellable).ConfigureAwait(false);
        else
            await io.RunAsync(() => call(_transaction, _savepoint!), _ => asyncTwin(_transaction, _savepoint!)).ConfigureAwait(false);
    }
}
