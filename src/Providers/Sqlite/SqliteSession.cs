using System.Data.Common;
using LobDriver.Providers;
using Microsoft.Data.Sqlite;

namespace LobDriver.Sqlite;

internal sealed class SqliteSession(SqliteConnection connection, ProviderContext context) : ProviderSession
{
    private readonly SessionState _state = new(connection, context);
    private readonly Dictionary<string, SqliteChunkTables> _chunkTables = [];
    private SqliteScope? _latestScope;

    private SqliteDatabase Database => _state.Database;

    private SqliteBatch Batch => field ??= new SqliteBatch(_state.Catalog, _state.Views);

    public override ProviderCommand CreateCommand(SqlStatement statement) => new SqliteLobCommand(_state, statement);

    public override SqlValue ValueOf(DbParameter parameter) => StoredForm.Of((SqliteParameter)parameter, Database.Connection);

    public override ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io) => new(_state.Catalog.Describe(name, io));

    public override ChunkTables GetChunkTables(string? schema)
    {
        schema ??= SqliteDatabase.Main;
        if (!_chunkTables.TryGetValue(schema, out SqliteChunkTables? tables))
        {
            tables = new SqliteChunkTables(Database, _state.Catalog, _state.Views, schema);
            _chunkTables[schema] = tables;
        }

        return tables;
    }

    public override IEnumerable<ChunkTables> ListChunkTables(IoMode io) => Database.ListFiles(io).ConvertAll(file => GetChunkTables(file.Schema));

    public override bool IsAggregate(string functionName, int argumentCount) => _state.Catalog.IsAggregate(functionName, argumentCount);

    public override LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText) =>
        SqliteRow.Create((SqliteTable)table, identity, (RowIdStamp?)stamp) is { } row ? new SqliteStorage(_state, Batch, row, (SqliteColumn)column, asText) : null;

    public override RowHandle OpenRow(TableInfo table, SqlValue[] identity, object? stamp)
    {
        var described = (SqliteTable)table;
        _state.Locks.Expect(described.Schema);
        return new SqliteRowHandle(_state.Catalog, _state.RowIds, described, identity, (RowIdStamp?)stamp);
    }

    public override ValueTask<bool> IsInTransactionAsync(IoMode io) => new(Database.InTransaction);

    public override ValueTask<WriteScope> BeginScopeAsync(IoMode io)
    {
        _latestScope = new SqliteScope(_state, io);
        return new(_latestScope);
    }

    public override ValueTask<bool> LockDatabaseAsync(SqlName table, bool wait, IoMode io)
    {
        _state.ThrowIfTransactionLost();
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
            using var command = new SqliteLobCommand(_state, batch.GetStatement(0));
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
        _state.Views.Release(idleOnly: effect == SqlEffect.Reads);
        _state.RowIds.BeforeCommand(effect);
        if (effect == SqlEffect.RollsBack)
            Database.UncountedChanges++;
        return default;
    }

    public override ValueTask CloseAsync(IoMode io)
    {
        _state.Views.Release(idleOnly: false);
        _state.Hook.Close();
        Database.Close();
        return default;
    }
}
