using System.Data.Common;
using LobDriver.Providers;
using Microsoft.Data.Sqlite;

namespace LobDriver.Sqlite;

internal sealed class SqliteSession : ProviderSession
{
    private readonly Dictionary<string, SqliteChunkTables> _chunkTables = [];
    private SqliteScope? _latestScope;

    public SqliteSession(SqliteConnection connection, ProviderContext context)
    {
        Context = context;
        Database = new SqliteDatabase(connection);
        Locks = new WriteLocks(Database);
        Catalog = new SqliteCatalog(Database, Locks);
        Hook = new UpdateHook(Database);
        RowIds = new RowIdWatch(this);
        Views = new OpenViews(context);
    }

    public ProviderContext Context { get; }

    public SqliteDatabase Database { get; }

    public WriteLocks Locks { get; }

    public SqliteCatalog Catalog { get; }

    public UpdateHook Hook { get; }

    public RowIdWatch RowIds { get; }

    public OpenViews Views { get; }

    public StorageBatch Batch => field ??= new SqliteBatch(this);

    /// <summary>Counts what changes values without showing in SQLite's own counters: writes by handle, and rollbacks.</summary>
    public long UncountedChanges { get; set; }

    public override ProviderCommand CreateCommand(SqlStatement statement) => new SqliteLobCommand(this, statement);

    public override SqlValue ValueOf(DbParameter parameter) => StoredForm.Of((SqliteParameter)parameter, Database.Connection);

    public override ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io) => new(Catalog.Describe(name, io));

    public override ChunkTables GetChunkTables(string? schema) =>
        _chunkTables.GetValueOrDefault(schema ??= SqliteDatabase.Main) ?? (_chunkTables[schema] = new SqliteChunkTables(this, schema));

    public override IEnumerable<ChunkTables> ListChunkTables(IoMode io) => Database.ListFiles(io).ConvertAll(file => GetChunkTables(file.Schema));

    public override bool IsAggregate(string functionName, int argumentCount) => Catalog.IsAggregate(functionName, argumentCount);

    public override LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText) =>
        SqliteRow.Create(this, (SqliteTable)table, identity, (RowIdStamp?)stamp) is { } row ? new SqliteStorage(this, row, (SqliteColumn)column, asText) : null;

    public override RowHandle OpenRow(TableInfo table, SqlValue[] identity, object? stamp)
    {
        var described = (SqliteTable)table;
        Locks.Expect(described.Schema);
        return new SqliteRowHandle(this, described, identity, (RowIdStamp?)stamp);
    }

    public override ValueTask<bool> IsInTransactionAsync(IoMode io) => new(Database.InTransaction);

    public override ValueTask<WriteScope> BeginScopeAsync(IoMode io) => new(_latestScope = new SqliteScope(this, io));

    public override ValueTask<bool> LockDatabaseAsync(SqlName table, bool wait, IoMode io)
    {
        ThrowIfTransactionLost();
        Database.WaitsForLocks = wait;
        try
        {
            Database.Execute($"DELETE FROM {table} WHERE 0", io);
            return new(true);
        }
        finally
        {
            Database.WaitsForLocks = true;
        }
    }

    public override async ValueTask ExecuteBatchAsync(StatementBatch batch, bool hasTimeLimit, IoMode io)
    {
        Database.MayLoseTransaction = _latestScope is { OwnsTransaction: true };
        try
        {
            using var command = new SqliteLobCommand(this, batch.GetStatement(0));
            int done = batch.WantsRows ? 0 : command.ExecuteSimpleEntries(batch, io);
            await ExecuteSinglyAsync(batch, done, batch.Count, hasTimeLimit, io).ConfigureAwait(false);
        }
        finally
        {
            Database.MayLoseTransaction = false;
        }
    }

    // An open handle keeps an old snapshot alive and its table locked, which only a query can put up with.
    public override ValueTask YieldAsync(SqlEffect effect, IoMode io)
    {
        Views.Release(idleOnly: effect == SqlEffect.Reads);
        RowIds.BeforeCommand(effect);
        if (effect == SqlEffect.RollsBack)
            UncountedChanges++;
        return default;
    }

    public override ValueTask CloseAsync(IoMode io)
    {
        Views.Release(idleOnly: false);
        Hook.Close();
        Database.Close();
        return default;
    }

    /// <summary>Some errors make SQLite roll back by itself. Later work must not then commit piece by piece.</summary>
    public void ThrowIfTransactionLost()
    {
        if (Context.Transaction is not null && !Database.InTransaction)
            throw new InvalidOperationException("SQLite has already ended this transaction, after an error or by SQL. Roll it back, and begin another.");
    }

    /// <summary>Changes when another connection commits to a database.</summary>
    public long DataVersion(SqliteTable table, IoMode io)
    {
        using SqliteRun run = Database.Start(table.DataVersionSql, io);
        run.Step();
        return run.Integer(0);
    }
}
