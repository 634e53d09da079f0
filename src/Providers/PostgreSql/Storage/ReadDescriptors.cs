using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>
/// The open views of large objects. Only a descriptor holds a version still, and it needs a transaction. In auto-commit the
/// provider opens a read-only one, which ends with the last view or before anything else of the caller's runs.
/// </summary>
internal sealed class ReadDescriptors(PgWire wire)
{
    private const int MaxUnclosed = 16;

    private readonly List<LargeObjectView> _open = [];
    private readonly HashSet<int> _unclosed = [];
    private bool _ownsTransaction;

    public bool IsOpen(LargeObjectView view) => _open.Contains(view);

    public async ValueTask<LargeObjectView> OpenAsync(Func<ValueTask<LargeObjectView>> open, IoMode io)
    {
        try
        {
            if (await wire.TryBeginOwnTransactionAsync(io).ConfigureAwait(false))
            {
                LoseAll();
                _ownsTransaction = true;
                await wire.ExecuteAsync(io.Uncancellable, new NpgsqlBatchCommand("SET TRANSACTION READ ONLY")).ConfigureAwait(false);
            }

            if (_unclosed.Count >= MaxUnclosed)
                await CloseUnclosedAsync(io).ConfigureAwait(false);
            LargeObjectView view = await open().ConfigureAwait(false);

            // The server reuses the number of a descriptor that it has closed itself.
            _open.RemoveAll(other => other.Descriptor == view.Descriptor);
            _unclosed.Remove(view.Descriptor);
            _open.Add(view);
            return view;
        }
        catch when (_open.Count == 0)
        {
            await EndOwnTransactionAsync(io).ConfigureAwait(false);
            throw;
        }
    }

    // Closing costs a round trip, and the end of the transaction does it for nothing.
    public ValueTask CloseAsync(LargeObjectView view, IoMode io)
    {
        if (!_open.Remove(view))
            return default;
        _unclosed.Add(view.Descriptor);
        return _open.Count == 0 ? EndOwnTransactionAsync(io) : default;
    }

    public void LoseAll()
    {
        _open.Clear();
        _unclosed.Clear();
    }

    public ValueTask EndOwnTransactionAsync(IoMode io)
    {
        if (!_ownsTransaction)
            return default;
        _ownsTransaction = false;
        LoseAll();
        return wire.EndOwnTransactionAsync(commit: false, io.Uncancellable);
    }

    private async ValueTask CloseUnclosedAsync(IoMode io)
    {
        NpgsqlBatchCommand command = PgIo.Command("SELECT pg_catalog.lo_close(fd) FROM pg_catalog.unnest($1) fd", PgIo.Value(_unclosed.ToArray()));
        _unclosed.Clear();
        try
        {
            await wire.QueryAsync<bool>(command, static _ => default, io).ConfigureAwait(false);
        }
        catch (PostgresException exception) when (exception.SqlState == PostgresErrorCodes.UndefinedObject)
        {
            // One was closed already. The rest go with the transaction.
        }
    }
}
