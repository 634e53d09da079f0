using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Rows;

/// <summary>One identity for each row that has locators or a new key. The result set and the locators share it, so all follow a change of key.</summary>
internal sealed class RowIdentities(ConnectionSession session, RowCursor cursor)
{
    private readonly Dictionary<long, SqlValue[]> _shared = [];

    /// <summary>Gives the identity that the row on show has now. A rollback may have taken away the one that it was fetched with.</summary>
    public SqlValue[] Current(SqlValue[] fetched) => _shared.TryGetValue(cursor.ShownRow, out SqlValue[]? shared) ? [.. shared] : fetched;

    /// <summary>Gives an array that goes on holding the identity of the row on show.</summary>
    public SqlValue[] Share(SqlValue[] fetched)
    {
        if (cursor.ShownRow == 0)
            return fetched;
        if (_shared.TryGetValue(cursor.ShownRow, out SqlValue[]? shared))
            return shared;
        if (!cursor.IsScrollable)
            _shared.Clear();
        _shared[cursor.ShownRow] = fetched;
        return fetched;
    }

    public void OnRead(SqlValue[] identity)
    {
        if (_shared.TryGetValue(cursor.ShownRow, out SqlValue[]? shared))
            identity.CopyTo(shared, 0);
    }

    public void OnUpdated(SqlValue[] before, SqlValue[] after)
    {
        if (before.Select(part => part.ToObject()).SequenceEqual(after.Select(part => part.ToObject())))
            return;
        SqlValue[] shared = Share([.. before]);
        if (session.InTransaction)
            session.KeyChanges.Add(shared, before);
        after.CopyTo(shared, 0);
    }
}
