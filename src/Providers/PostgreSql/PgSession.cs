using System.Data.Common;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal sealed class PgSession : ProviderSession
{
    private readonly SessionState _state;
    private PgChunkTables? _chunkTables;

    public PgSession(NpgsqlConnection connection, ProviderContext context)
    {
        _state = new SessionState(new PgWire(connection, context));
        connection.Notice += OnNotice;
    }

    public PgWire Wire => _state.Wire;

    private StorageState Storage => _state.Storage;

    public override ProviderCommand CreateCommand(SqlStatement statement) => new PgCommand(_state, statement);

    public override SqlValue ValueOf(DbParameter parameter) => SqlValue.FromObject(parameter);

    public override async ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io) => await _state.Catalog.DescribeAsync(name, fresh, io).ConfigureAwait(false);

    public override ValueTask<bool> IsCurrentAsync(TableInfo table, IoMode io) => _state.Catalog.IsCurrentAsync((PgTable)table, io);

    public override ChunkTables? GetChunkTables(string? schema) => PgCatalog.IsTemporary(schema) ? null : _chunkTables ??= new PgChunkTables(Wire);

    public override ValueTask<IReadOnlyList<RoutineInfo>?> DescribeRoutinesAsync(SqlName name, IoMode io) => PgRoutines.DescribeAsync(Wire, name, io);

    public override string? CursorQuery(ResultColumn column, SqlValue value) =>
        column.TypeName == "refcursor" && value.Reference is string cursor ? $"FETCH ALL FROM {SqlSyntax.Quote(cursor)}; CLOSE {SqlSyntax.Quote(cursor)}" : null;

    public override RowHandle? OpenRow(TableInfo table, SqlValue[] identity, object? stamp) =>
        Array.Exists(identity, part => part.IsNull) ? null : new PgRowHandle(Storage.Lineages, (PgTable)table, identity);

    public override async ValueTask ExecuteBatchAsync(StatementBatch batch, bool hasTimeLimit, IoMode io)
    {
        if (!await CopyInsert.TryRunAsync(_state, batch, hasTimeLimit, io).ConfigureAwait(false))
            await new Pipeline(_state, batch, hasTimeLimit, entry => ExecuteSinglyAsync(batch, entry, entry + 1, hasTimeLimit, io)).RunAsync(io).ConfigureAwait(false);
    }

    public override LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText)
    {
        if (Array.Exists(identity, part => part.IsNull))
            return null;
        var cell = new PgCell(Storage, (PgTable)table, (PgColumn)column, identity);
        return column.Kind == LobColumnKind.Reference ? new LargeObjectStorage(Storage, cell) : new InlineStorage(Storage, cell);
    }

    public override LobStorage? Dereference(ResultColumn column, SqlValue value) =>
        column.TypeName == "oid" && (value.Reference as uint? ?? value.Whole) is { } oid ? new LargeObjectStorage(Storage, (uint)oid) : null;

    public override ValueTask<bool> IsInTransactionAsync(IoMode io) => Wire.ProbeTransactionAsync(io);

    public override ValueTask<WriteScope> BeginScopeAsync(IoMode io) => _state.BeginScopeAsync(io);

    public override void PreferReadCommitted() => _state.PreferReadCommitted();

    public override ValueTask YieldAsync(SqlEffect effect, IoMode io)
    {
        Wire.BeforeCommand(effect);
        if (effect >= SqlEffect.Commits || _state.Context.Transaction is null)
            Storage.Descriptors.LoseAll();
        return Storage.Descriptors.EndOwnTransactionAsync(io);
    }

    public override ValueTask CloseAsync(IoMode io)
    {
        Wire.Connection.Notice -= OnNotice;
        return Storage.Descriptors.EndOwnTransactionAsync(io);
    }

    private void OnNotice(object sender, NpgsqlNoticeEventArgs notice) => _state.Context.Warn(new LobWarning(notice.Notice.MessageText, notice.Notice.SqlState));
}
