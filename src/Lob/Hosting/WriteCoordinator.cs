using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>Decides when a connection's buffered writes land, and gives auto-commit writes their transaction.</summary>
internal sealed class WriteCoordinator(LobHost host)
{
    // Bounds the memory and files of a loop that writes to row after row.
    private const int MaxPending = 8;

    private readonly List<IPendingWrites> _pending = [];
    private readonly HashSet<WriteHold> _holds = [];
    private WriteScope? _implicit;
    private bool _isTogether;

    /// <summary>Whether the change under way will be followed by others in the same transaction, so that buffering it pays.</summary>
    public bool Gathers => host.InTransaction || _isTogether || _holds.Count > 0;

    public bool IsIdle => _pending.Count == 0 && _implicit is null;

    public void Add(IPendingWrites writes) => _pending.Add(writes);

    public void Remove(IPendingWrites writes) => _pending.Remove(writes);

    /// <summary>Applies what others have buffered for a value, before a locator uses it.</summary>
    public ValueTask ApplyOthersAsync(LobStorage target, IPendingWrites? own, IoMode io) =>
        _pending.Count == 0 ? default : ApplyWhereAsync(writes => writes != own && MayAlias(target, writes.Target), io);

    /// <summary>Runs one change to the database, all or nothing. In auto-commit it commits, unless a hold keeps it for later.</summary>
    public async ValueTask<TResult> ChangeAsync<TResult>(Func<ValueTask<TResult>> change, WriteHold? hold, IoMode io)
    {
        if (_pending.Count > MaxPending && _pending.Find(writes => writes.IsInTransaction) is { } oldest)
            await oldest.ApplyAsync(io).ConfigureAwait(false);
        if (host.InTransaction || _isTogether)
            return await change().ConfigureAwait(false);

        bool began = _implicit is null;
        _implicit ??= await host.BeginScopeAsync(io).ConfigureAwait(false);
        bool joined = false;
        if (hold is not null)
            joined = _holds.Add(hold);
        TResult result;
        try
        {
            result = await change().ConfigureAwait(false);
        }
        catch when (began)
        {
            _holds.Clear();
            await AbandonAsync(null, io).ConfigureAwait(false);
            throw;
        }
        catch when (joined)
        {
            // The hold has no writes yet, so giving it up must not undo those of others.
            _holds.Remove(hold!);
            throw;
        }

        if (hold is null)
            await CommitAsync(io).ConfigureAwait(false);
        return result;
    }

    /// <summary>Runs several changes as one, all or nothing. Nothing may be pending when it starts.</summary>
    public async ValueTask ChangeTogetherAsync(Func<ValueTask> changes, WriteHold? hold, IoMode io)
    {
        bool isNested = host.InTransaction || _implicit is not null;
        await ChangeAsync(
            async () =>
            {
                _isTogether = true;
                try
                {
                    if (isNested)
                        await InScopeAsync(RunAsync, io).ConfigureAwait(false);
                    else
                        await RunAsync().ConfigureAwait(false);
                    return true;
                }
                finally
                {
                    _isTogether = false;
                    DiscardWhere(writes => writes.IsInTransaction);
                }
            },
            hold,
            io).ConfigureAwait(false);

        async ValueTask RunAsync()
        {
            await changes().ConfigureAwait(false);
            await ApplyAllAsync(io).ConfigureAwait(false);
        }
    }

    /// <summary>Runs work that undoes itself if it fails, inside the current transaction.</summary>
    public async ValueTask InScopeAsync(Func<ValueTask> work, IoMode io)
    {
        WriteScope scope = await host.BeginScopeAsync(io).ConfigureAwait(false);
        try
        {
            await work().ConfigureAwait(false);
            await scope.CommitAsync(io.Uncancellable).ConfigureAwait(false);
        }
        catch
        {
            host.NoteChange();
            await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
            throw;
        }
    }

    /// <inheritdoc cref="InScopeAsync(Func{ValueTask}, IoMode)"/>
    public async ValueTask<TResult> InScopeAsync<TResult>(Func<ValueTask<TResult>> work, IoMode io)
    {
        TResult result = default!;
        await InScopeAsync(async ValueTask () => result = await work().ConfigureAwait(false), io).ConfigureAwait(false);
        return result;
    }

    /// <summary>
    /// Stores gathered changes. In auto-commit a failure undoes all that is held: keeping the changes would fail
    /// every later command, and the database may have rolled the earlier ones back by itself.
    /// </summary>
    public async ValueTask LandAsync(Func<ValueTask> work, IoMode io)
    {
        try
        {
            await InScopeAsync(work, io).ConfigureAwait(false);
        }
        catch (Exception exception) when (!_isTogether && exception is not OperationCanceledException)
        {
            await AbandonAsync(host.Translate(exception) ?? exception, io).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Passes every buffered write to the database.</summary>
    public ValueTask ApplyAllAsync(IoMode io) => ApplyWhereAsync(writes => writes.Target.IsTransactional, io);

    /// <summary>Applies every buffered write and commits those made in auto-commit, before a command, savepoint or commit of the caller's.</summary>
    public async ValueTask SettleAsync(IoMode io)
    {
        await ApplyAllAsync(io).ConfigureAwait(false);
        await CommitAsync(io).ConfigureAwait(false);
    }

    /// <summary>Commits the writes of a hold, if they are still held.</summary>
    public async ValueTask ReleaseAsync(WriteHold hold, IoMode io)
    {
        hold.ThrowIfLost();
        if (_holds.Remove(hold))
            await CommitAsync(io).ConfigureAwait(false);
    }

    /// <summary>Undoes the writes of a hold, if they are still held.</summary>
    public ValueTask AbandonAsync(WriteHold hold, Exception cause, IoMode io) => _holds.Remove(hold) ? AbandonAsync(cause, io) : default;

    /// <summary>Drops every buffered write, because the caller is rolling back.</summary>
    public void Discard() => DiscardWhere(writes => writes.Target.IsTransactional);

    /// <summary>Undoes writes that were never released, because the connection is closing.</summary>
    public ValueTask AbandonAllAsync(IoMode io) => AbandonAsync(new ObjectDisposedException(null), io);

    public void OnClosed()
    {
        _implicit = null;
        Lose(new ObjectDisposedException(null));
    }

    private static bool MayAlias(LobStorage one, LobStorage other) => one.MayAlias(other) || other.MayAlias(one);

    private async ValueTask CommitAsync(IoMode io)
    {
        if (_implicit is not { } scope)
            return;
        try
        {
            await ApplyWhereAsync(writes => writes.IsInTransaction, io).ConfigureAwait(false);
            io.ThrowIfCancelled();
            await scope.CommitAsync(io).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            await AbandonAsync(host.Translate(exception) ?? exception, io).ConfigureAwait(false);
            throw;
        }

        _implicit = null;
        _holds.Clear();
    }

    private async ValueTask AbandonAsync(Exception? cause, IoMode io)
    {
        if (_implicit is not { } scope)
            return;
        _implicit = null;
        Lose(cause);
        host.NoteChange();
        await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
    }

    private void Lose(Exception? cause)
    {
        DiscardWhere(writes => writes.IsInTransaction);
        foreach (WriteHold hold in _holds)
            hold.Loss = cause;
        _holds.Clear();
    }

    private void DiscardWhere(Predicate<IPendingWrites> match)
    {
        foreach (IPendingWrites writes in _pending.FindAll(match))
            writes.Discard();
    }

    // Applying a stream's writes may leave them in a window, so the list is searched afresh each time.
    private async ValueTask ApplyWhereAsync(Predicate<IPendingWrites> match, IoMode io)
    {
        while (_pending.Find(match) is { } writes)
            await writes.ApplyAsync(io).ConfigureAwait(false);
    }
}
