using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Chunks;

/// <summary>
/// Runs a write to ordinary columns together with a check that they still are, in one round trip.
/// A transaction that has written to a table keeps others from converting it, so its later writes need no check.
/// </summary>
internal sealed class GuardedWrites(ConnectionSession session, ProviderCommand command)
{
    // The first check comes before the transaction has its lock, so a conversion may get in after it.
    private const int ChecksInTransaction = 2;

    private (long Epoch, TableInfo? Table) _checked;
    private int _checks;

    /// <summary>Whether a description could be out of date unnoticed.</summary>
    public bool MustCheck(TableInfo table)
    {
        if (table.Guard is null)
            return false;
        bool isLocked = session.InTransaction && _checked == (session.TransactionEpoch, table) && _checks >= ChecksInTransaction;
        return !isLocked;
    }

    /// <summary>Gives null, with nothing run, if the description is out of date.</summary>
    public async ValueTask<RowReader?> TryQueryAsync(ReadOnlyMemory<SqlValue> parameters, TableInfo table, IoMode io)
    {
        RowReader? reader = await command.QueryAsync(parameters, [table], io).ConfigureAwait(false);
        if (reader is null)
            return null;
        if (_checked != (session.TransactionEpoch, table))
            _checks = 0;
        _checked = (session.TransactionEpoch, table);
        _checks = Math.Min(_checks + 1, ChecksInTransaction);
        return reader;
    }
}
