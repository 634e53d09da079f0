using System.Data;
using System.Data.Common;
using LobDriver.Providers;

namespace LobDriver.Extensibility;

/// <summary>
/// A <see cref="WriteScope"/> around any number of calls on a connection: a transaction, or inside one a savepoint.
/// Begin it, and then either give <see cref="RunAsync"/> the work, or commit or roll it back yourself.
/// </summary>
/// <remarks>It shares the connection's rule of one caller at a time. Without <see cref="LobCapabilities.Savepoints"/>, a scope inside a transaction undoes nothing.</remarks>
public sealed class WorkScope : WriteScope
{
    private static long s_savepoints;

    private readonly LobConnection _connection;

    // Null inside a transaction that SQL or a TransactionScope began.
    private readonly DbTransaction? _transaction;
    private readonly string? _savepoint;
    private FrozenLobs? _frozen;

    private WorkScope(LobConnection connection, DbTransaction? transaction, string? savepoint) =>
        (_connection, _transaction, _savepoint) = (connection, transaction, savepoint);

    /// <summary>Whether it is a transaction of its own, so that its commit is for good.</summary>
    public bool IsOutermost => _savepoint is null;

    /// <summary>Begins a scope.</summary>
    /// <param name="connection">An open connection.</param>
    /// <param name="isolation">The level of the transaction, if the scope has to begin one.</param>
    /// <param name="io">The mode of the call.</param>
    public static async ValueTask<WorkScope> BeginAsync(LobConnection connection, IsolationLevel isolation, IoMode io)
    {
        if (!await connection.IsInTransactionAsync(io).ConfigureAwait(false))
        {
            DbTransaction own = io.IsAsync
                ? await connection.BeginTransactionAsync(isolation, io.CancellationToken).ConfigureAwait(false)
                : connection.BeginTransaction(isolation);
            return new WorkScope(connection, own, savepoint: null);
        }

        // A savepoint in an aborted transaction breaks Npgsql's connection.
        await AbortProbe.RunAsync(connection, io).ConfigureAwait(false);
        DbTransaction? callers = connection.Session.InTransaction ? connection.Wrapped.Transaction : null;
        long number = Interlocked.Increment(ref s_savepoints);
        var scope = new WorkScope(connection, callers, FormattableString.Invariant($"lobdriver_work_{number}"));
        await scope.SaveAsync(io).ConfigureAwait(false);
        return scope;
    }

    /// <summary>Does the work and commits the scope. If either fails, it rolls the scope back.</summary>
    public async ValueTask<TResult> RunAsync<TResult>(Func<ValueTask<TResult>> work, IoMode io)
    {
        try
        {
            TResult result = await work().ConfigureAwait(false);
            await CommitAsync(io).ConfigureAwait(false);
            return result;
        }
        catch
        {
            await TryRollbackAsync(io).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Gives a LOB with the value that another has now, whatever then becomes of that one's row. The scope disposes it when it ends.</summary>
    /// <remarks>A chunked value of this connection is not copied.</remarks>
    public ValueTask<Lob> FreezeAsync(Lob source, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(source);
        _frozen ??= new FrozenLobs(_connection);
        return _frozen.AddAsync(source, io);
    }

    /// <summary>
    /// Throws if a failed statement has aborted the transaction, where the database would take a commit for a rollback without a word.
    /// Call it just before <see cref="CommitAsync"/> if code that is not yours has run in the scope.
    /// </summary>
    public async ValueTask ThrowIfAbortedAsync(IoMode io)
    {
        await AbortProbe.RunAsync(_connection, io).ConfigureAwait(false);

        // The commit need not prove it again.
        _connection.Session.Watch.OnProvedSound();
    }

    /// <summary>Keeps the work. If this throws, roll the scope back.</summary>
    public override async ValueTask CommitAsync(IoMode io)
    {
        if (_frozen is not null)
            await _frozen.ReleaseAsync(io).ConfigureAwait(false);
        try
        {
            if (!IsOutermost)
                await ReleaseAsync(io).ConfigureAwait(false);
            else if (io.IsAsync)
                await _transaction!.CommitAsync(CancellationToken.None).ConfigureAwait(false);
            else
                _transaction!.Commit();
        }
        catch (DbException failure) when (_connection.Provider.Translate(failure) is { } neutral)
        {
            throw neutral;
        }

        DisposeFrozen();
    }

    /// <inheritdoc/>
    public override async ValueTask RollbackAsync(IoMode io) => await TryRollbackAsync(io).ConfigureAwait(false);

    /// <summary>Undoes the work, or gives false if a failure has ended the transaction around it already.</summary>
    public async ValueTask<bool> TryRollbackAsync(IoMode io)
    {
        try
        {
            if (IsOutermost)
            {
                await io.DisposeAsync(_transaction).ConfigureAwait(false);
                return true;
            }

            await RollbackToAsync(io).ConfigureAwait(false);
            await ReleaseAsync(io).ConfigureAwait(false);
            return true;
        }
        catch (Exception failure) when (MeansTransactionEnded(failure))
        {
            return false;
        }
        finally
        {
            DisposeFrozen();
        }
    }

    // A busy connection refuses a call with the same type of exception.
    private bool MeansTransactionEnded(Exception failure) => failure is DbException or InvalidOperationException && !_connection.Wrapped.Gate.IsBusy;

    private void DisposeFrozen()
    {
        _frozen?.Dispose();
        _frozen = null;
    }

    private ValueTask SaveAsync(IoMode io) =>
        StepAsync("SAVEPOINT", (owner, name) => owner.Save(name), (owner, name) => owner.SaveAsync(name, default), io);

    private ValueTask RollbackToAsync(IoMode io) =>
        StepAsync("ROLLBACK TO SAVEPOINT", (owner, name) => owner.Rollback(name), (owner, name) => owner.RollbackAsync(name, default), io);

    private ValueTask ReleaseAsync(IoMode io) =>
        StepAsync("RELEASE SAVEPOINT", (owner, name) => owner.Release(name), (owner, name) => owner.ReleaseAsync(name, default), io);

    private async ValueTask StepAsync(string verb, Action<DbTransaction, string> call, Func<DbTransaction, string, Task> asyncTwin, IoMode io)
    {
        if (!_connection.Capabilities.HasFlag(LobCapabilities.Savepoints))
            return;
        if (_transaction is null)
            await ExecuteAsync($"{verb} {_savepoint}", io.Uncancellable).ConfigureAwait(false);
        else if (io.IsAsync)
            await asyncTwin(_transaction, _savepoint!).ConfigureAwait(false);
        else
            call(_transaction, _savepoint!);
    }

    private async ValueTask ExecuteAsync(string sql, IoMode io)
    {
        PreparedStatement statement = _connection.PrepareStatement(sql);
        try
        {
            await statement.UpdateAsync(io).ConfigureAwait(false);
        }
        finally
        {
            await io.DisposeAsync(statement).ConfigureAwait(false);
        }
    }
}
