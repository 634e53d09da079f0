using SQLitePCL;

namespace LobDriver.Sqlite;

/// <summary>When each rowid of the watched tables was last changed. It listens to the update hook, so it must not refer to the connection.</summary>
internal sealed class TouchedRows
{
    private const int MaxTouched = 100_000;

    private readonly Dictionary<string, WatchedTable> _tables = [];

    public bool IsWatching => _tables.Count > 0;

    /// <summary>A clock that each change moves on.</summary>
    public long Tick { get; private set; }

    /// <summary>The row whose update does not count.</summary>
    public (string Table, long RowId)? OwnUpdate { get; set; }

    public void Watch(string table) => _tables.TryAdd(table, new WatchedTable());

    public bool IsTouchedSince(string table, long rowId, long tick)
    {
        WatchedTable watched = _tables[table];
        return Math.Max(watched.ForgottenUpTo, watched.Touched.GetValueOrDefault(rowId)) > tick;
    }

    public void OnUpdate(int operation, utf8z schema, string table, long rowId)
    {
        if (!_tables.TryGetValue(table, out WatchedTable? watched))
            return;
        if (operation == raw.SQLITE_UPDATE && OwnUpdate == (table, rowId))
            return;
        if (watched.Touched.Count == MaxTouched)
        {
            watched.Touched.Clear();
            watched.ForgottenUpTo = Tick;
        }

        Tick++;
        watched.Touched[rowId] = Tick;
    }

    private sealed class WatchedTable
    {
        public Dictionary<long, long> Touched { get; } = [];

        public long ForgottenUpTo { get; set; }
    }
}
