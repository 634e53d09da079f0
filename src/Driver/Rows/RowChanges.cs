using LobDriver.Lobs;
using LobDriver.Providers;

namespace LobDriver.Rows;

[Flags]
internal enum RowState
{
    AsFetched = 0,
    Updated = 1,
    Inserted = 2,
    Deleted = 4,
}

/// <summary>A row's values, and the provider's stamp of the moment at which they were read.</summary>
internal readonly record struct FetchedRow(SqlValue[] Values, object? Stamp);

/// <summary>The rows of a scrollable result set that no longer are as the query gave them, by row number.</summary>
internal sealed class RowChanges(SpillPool spills) : IDisposable
{
    private readonly RowStore _store = new(spills);
    private readonly Dictionary<long, (long Index, object? Stamp, RowState State)> _rows = [];

    public long InsertedCount { get; set; }

    public void Set(long number, FetchedRow row, RowState state)
    {
        _store.Add(row.Values);
        _rows[number] = (_store.Count - 1, row.Stamp, state);
    }

    public bool TryLoad(long number, SqlValue[] values, out object? stamp, out RowState state)
    {
        bool found = _rows.TryGetValue(number, out var entry);
        if (found)
            _store.Read(entry.Index, values);
        (stamp, state) = (entry.Stamp, entry.State);
        return found;
    }

    public void Dispose() => _store.Dispose();
}
