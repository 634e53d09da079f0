using System.Data.Common;
using System.Transactions;
using LobDriver.Extensibility;
using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Transactions;

/// <summary>Follows a connection's transactions, whether calls, SQL or System.Transactions end them, and gives marks their fate.</summary>
internal sealed class TransactionWatch(LobHost host, ProviderSession session)
{
    // A clone, which outlives the scope that disposes the original.
    private Transaction? _enlisted = CloneAmbient();
    private MarkStack? _stack;
    private SqlStatement? _probe;
    private long _soundAt;

    // The statement that began the transaction, if SQL did.
    private StepKind _begunBy;

    public bool HasMarks => Marks is not null;

    /// <summary>Whether there are marks in a transaction that could have ended without the driver.</summary>
    public bool MayHaveEndedUnseen => !host.InTransaction && Marks is { First.IsAmbient: false };

    private bool IsOriginUnseen => !host.InTransaction && _begunBy == StepKind.None;

    private MarkStack? Marks => _stack?.First?.Fate == WorkFate.Pending ? _stack : null;

    /// <summary>Marks the present point of the transaction, which must be open and sound.</summary>
    /// <param name="onEnded">Is called inside the command that ends marks, so it must not use the connection. An ambient transaction ends without this call.</param>
    /// <param name="probe">A query that fails if the database would take a commit for a rollback; null if it never does.</param>
    public TransactionMark Mark(Action? onEnded, SqlStatement? probe)
    {
        _stack = Marks ?? new MarkStack();
        if (onEnded is not null)
            _stack.AddListener(onEnded);
        _probe = probe;
        OnProvedSound();
        return _stack.Current ?? _stack.Push(CreateMark());
    }

    /// <summary>Notes that no statement has spoiled the transaction so far.</summary>
    public void OnProvedSound() => _soundAt = host.Epoch;

    public void OnEnlisted(Transaction? transaction) => _enlisted = transaction?.Clone();

    /// <summary>Runs a call that takes one step.</summary>
    public async ValueTask RunAsync(TransactionStep step, Func<Task> call, IoMode io) => await RunAsync(
        [step],
        async () =>
        {
            await call().ConfigureAwait(false);
            return true;
        },
        io).ConfigureAwait(false);

    /// <summary>Runs a command, once the way is clear for it. There is a step for each of its statements.</summary>
    public async ValueTask<TResult> RunAsync<TResult>(TransactionStep[] steps, Func<ValueTask<TResult>> run, IoMode io)
    {
        StepKind first = steps[0].Kind;
        if (first == StepKind.Commit && await IsSpoiledAsync(io).ConfigureAwait(false))
            steps = [steps[0] with { Kind = StepKind.Rollback }, .. steps[1..]];
        bool savepointBegins = first == StepKind.Save && IsOriginUnseen && !await IsOpenAsync(io).ConfigureAwait(false);

        TResult result;
        try
        {
            result = await run().ConfigureAwait(false);
        }
        catch
        {
            await AfterFailureAsync(steps, io).ConfigureAwait(false);
            throw;
        }

        if (savepointBegins)
            _begunBy = StepKind.Save;
        foreach (TransactionStep step in steps)
            Take(step);

        // Releasing the savepoint that began a transaction commits it.
        if (_begunBy == StepKind.Save && !await IsOpenAsync(io).ConfigureAwait(false))
            End(WorkFate.Committed);
        return result;
    }

    /// <summary>Ends the marks if their transaction has ended, once the way is clear for a command.</summary>
    public async ValueTask NoticeUnseenEndAsync(IoMode io)
    {
        if (MayHaveEndedUnseen && !await IsOpenAsync(io).ConfigureAwait(false))
            End(WorkFate.Unknown);
    }

    public async ValueTask BeforeClosingAsync(IoMode io)
    {
        if (!MayHaveEndedUnseen)
            return;
        await session.YieldAsync(SqlEffect.Reads, io).ConfigureAwait(false);
        End(await IsOpenAsync(io).ConfigureAwait(false) ? WorkFate.RolledBack : WorkFate.Unknown);
    }

    /// <summary>Ends the marks, unless an ambient transaction outlasts the connection.</summary>
    public void OnClosed()
    {
        if (Marks?.First is { IsAmbient: false } first)
            End(first.IsSurelyPending ? WorkFate.RolledBack : WorkFate.Unknown);
    }

    private static Transaction? CloneAmbient()
    {
        try
        {
            return Transaction.Current?.Clone();
        }
        catch (InvalidOperationException)
        {
            // The scope is complete, so nothing can have joined it.
            return null;
        }
    }

    private TransactionMark CreateMark()
    {
        if (!IsOriginUnseen)
            return new TransactionMark(null, isInSight: true);
        Transaction? ambient = _enlisted?.TransactionInformation.Status == TransactionStatus.Active ? _enlisted : null;
        return new TransactionMark(ambient, isInSight: ambient is not null);
    }

    private void Take(TransactionStep step)
    {
        switch (step.Kind)
        {
            case StepKind.Begin when !host.InTransaction:
                _begunBy = StepKind.Begin;
                break;
            case StepKind.Save:
                Marks?.Save(step.Savepoint);
                break;
            case StepKind.Release:
                Marks?.Release(step.Savepoint);
                break;
            case StepKind.RollbackTo:
                Marks?.RollbackTo(step.Savepoint);
                break;
            case StepKind.Commit or StepKind.Rollback:
                End(step.Kind == StepKind.Commit ? WorkFate.Committed : WorkFate.RolledBack);
                if (step.Chains)
                    Take(new TransactionStep(StepKind.Begin));
                break;
        }
    }

    private void End(WorkFate fate)
    {
        _begunBy = StepKind.None;
        Marks?.EndAll(fate);
    }

    private async ValueTask AfterFailureAsync(TransactionStep[] steps, IoMode io)
    {
        if (!HasMarks && _begunBy == StepKind.None)
            return;
        if (!host.IsClosed && await IsOpenAsync(io).ConfigureAwait(false))
            return;

        // The failure may have come after a commit: from a later statement, or from the wire.
        bool hasCommit = Array.Exists(steps, step => step.Kind == StepKind.Commit);
        bool mayHaveCommitted = hasCommit && (steps.Length > 1 || host.IsClosed);
        End(mayHaveCommitted ? WorkFate.Unknown : WorkFate.RolledBack);
    }

    private ValueTask<bool> IsOpenAsync(IoMode io) => session.IsInTransactionAsync(io.Uncancellable);

    private async ValueTask<bool> IsSpoiledAsync(IoMode io)
    {
        // Clearing the way for the commit has itself moved the epoch on.
        bool isOnlyCommandSinceProof = host.Epoch == _soundAt + 1;
        if (!HasMarks || _probe is null || isOnlyCommandSinceProof)
            return false;
        try
        {
            using ProviderCommand probe = session.CreateCommand(_probe);
            probe.HasTimeLimit = true;
            await probe.ExecuteAsync(default, io.Uncancellable).ConfigureAwait(false);
            return false;
        }
        catch (DbException) when (!host.IsClosed)
        {
            return true;
        }
    }
}
