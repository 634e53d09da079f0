using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>The moment at which a query read rowids.</summary>
/// <param name="Generation">The schema's generation. VACUUM, which renumbers rows, changes it.</param>
/// <param name="Tick">The watch's clock.</param>
/// <param name="Lapses">How often the update hook may have missed changes.</param>
/// <param name="DataVersions">The data version of each table's database; null if it does not show all changes.</param>
/// <param name="Uncommitted">The transaction, if it had changed rows by then.</param>
/// <param name="Rollbacks">How often that transaction had rolled back.</param>
internal sealed record RowIdStamp(long Generation, long Tick, long Lapses, Dictionary<SqliteTable, long?> DataVersions, RowIdWatch.Transaction? Uncommitted, int Rollbacks);

/// <summary>Tells whether a rowid still names the row that a query saw. Where it cannot know, it says no.</summary>
internal sealed class RowIdWatch(SqliteDatabase database, SqliteCatalog catalog, UpdateHook hook)
{
    private readonly TouchedRows _touched = new();
    private Transaction? _transaction;
    private long _ownChanges;

    private long CallerChanges => database.TotalChanges - _ownChanges;

    /// <summary>Starts to watch the tables of a query, inside a pin of the catalog.</summary>
    public RowIdStamp? Stamp(IReadOnlyList<TableInfo> tables, IoMode io)
    {
        Dictionary<SqliteTable, long?>? versions = null;
        foreach (SqliteTable table in tables.Cast<SqliteTable>())
        {
            if (!table.UsesRowIds)
                continue;
            if (!_touched.IsWatching)
                hook.Add(_touched.OnUpdate);
            _touched.Watch(table.Name);
            versions ??= [];
            versions[table] = VersionOf(table, io);
        }

        if (versions is null)
            return null;
        Observe();
        bool hasChanges = _transaction is not null && _transaction.ChangesAtStart != CallerChanges;
        return new RowIdStamp(catalog.Generation, _touched.Tick, hook.CountLapses(), versions, hasChanges ? _transaction : null, _transaction?.Rollbacks ?? 0);
    }

    /// <summary>Checks a rowid, inside a pin of the catalog.</summary>
    public bool IsSameRow(SqliteTable table, long rowId, RowIdStamp stamp, IoMode io)
    {
        Observe();
        return stamp.Generation == catalog.Generation
            && (stamp.Uncommitted is null || stamp.Uncommitted.Rollbacks == stamp.Rollbacks)
            && stamp.Lapses == hook.CountLapses()
            && !_touched.IsTouchedSince(table.Name, rowId, stamp.Tick)
            && stamp.DataVersions.GetValueOrDefault(table) is { } version && version == VersionOf(table, io);
    }

    /// <summary>Announces a locator's or cursor's own UPDATE, after which the row is still the same row.</summary>
    public void BeginOwnUpdate(SqliteTable table, long rowId) => _touched.OwnUpdate = (table.Name, rowId);

    public void EndOwnUpdate(bool changed)
    {
        _ownChanges += changed ? 1 : 0;
        _touched.OwnUpdate = null;
    }

    public void BeforeCommand(SqlEffect effect)
    {
        // This takes a lost hook back before the command changes anything.
        hook.CountLapses();
        Observe();
        if (_transaction is null && effect >= SqlEffect.Begins)
            _transaction = new Transaction { ChangesAtStart = CallerChanges };
        if (_transaction is null)
            return;
        _transaction.IsCommitting = effect == SqlEffect.Commits;
        _transaction.Rollbacks += effect == SqlEffect.RollsBack ? 1 : 0;
    }

    private long? VersionOf(SqliteTable table, IoMode io) =>
        table.ReadsUncommitted && DirtyReads.HasSharedCache(database) ? null : catalog.DataVersion(table, io);

    // A transaction that ends without a commit having been asked for has been rolled back by SQLite.
    private void Observe()
    {
        if (database.InTransaction)
        {
            _transaction ??= new Transaction();
        }
        else if (_transaction is not null)
        {
            _transaction.Rollbacks += _transaction.IsCommitting ? 0 : 1;
            database.UncountedChanges += _transaction.IsCommitting ? 0 : 1;
            _transaction = null;
        }
    }

    internal sealed class Transaction
    {
        /// <summary>Null if the transaction began unseen.</summary>
        public long? ChangesAtStart { get; init; }

        public int Rollbacks { get; set; }

        public bool IsCommitting { get; set; }
    }
}
