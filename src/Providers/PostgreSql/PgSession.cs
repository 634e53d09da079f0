using System.Data.Common;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal sealed class PgSession : ProviderSession
{
    private PgChunkTables? _chunkTables;

    public PgSession(NpgsqlConnection connection, ProviderContext context)
    {
        Context = context;
        Wire = new PgWire(connection, context);
        Catalog = new PgCatalog(Wire, context.Tables);
        Descriptors = new ReadDescriptors(Wire);
        connection.Notice += OnNotice;
    }

    public ProviderContext Context { get; }

    public PgWire Wire { get; }

    public PgCatalog Catalog { get; }

    public ReadDescriptors Descriptors { get; }

    /// <summary>How many scopes are savepoints that have not ended.</summary>
    public int NestedScopes { get; set; }

    public StorageBatch Batch => field ??= new PgBatch(Wire);

    public WireFormats Formats => field ??= new WireFormats(Wire);

    public RowLineages Lineages { get; } = new();

    public override ProviderCommand CreateCommand(SqlStatement statement) => new PgCommand(this, statement);

    public override SqlValue ValueOf(DbParameter parameter) => SqlValue.FromObject(parameter);

    public override async ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io) => await Catalog.DescribeAsync(name, fresh, io).ConfigureAwait(false);

    public override ValueTask<bool> IsCurrentAsync(TableInfo table, IoMode io) => Catalog.IsCurrentAsync((PgTable)table, io);

    public override ChunkTables? GetChunkTables(string? schema) => PgCatalog.IsTemporary(schema) ? null : _chunkTables ??= new PgChunkTables(Wire);

    public override ValueTask<IReadOnlyList<RoutineInfo>?> DescribeRoutinesAsync(SqlName name, IoMode io) => PgRoutines.DescribeAsync(Wire, name, io);

    public override string? CursorQuery(ResultColumn column, SqlValue value) =>
        column.TypeName == "refcursor" && value.Reference is string cursor ? $"FETCH ALL FROM {SqlSyntax.Quote(cursor)}; CLOSE {SqlSyntax.Quote(cursor)}" : null;

    public override RowHandle? OpenRow(TableInfo table, SqlValue[] identity, object? stamp) =>
        Array.Exists(identity, part => part.IsNull) ? null : new PgRowHandle(Lineages, (PgTable)table, identity);

    public override async ValueTask ExecuteBatchAsync(StatementBatch batch, bool hasTimeLimit, IoMode io)
    {
        if (!await CopyInsert.TryRunAsync(this, batch, hasTimeLimit, io).ConfigureAwait(false))
            await new Pipeline(this, batch, hasTimeLimit, entry => ExecuteSinglyAsync(batch, entry, entry + 1, hasTimeLimit, io)).RunAsync(io).ConfigureAwait(false);
    }

    public override LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText)
    {
        if (Array.Exists(identity, part => part.IsNull))
            return null;
        var cell = new PgCell(this, (PgTable)table, (PgColumn)column, identity);
        return column.Kind == LobColumnKind.Reference ? new LargeObjectStorage(this, cell) : new InlineStorage(this, cell);
    }

    public override LobStorage? Dereference(ResultColumn column, SqlValue value) =>
        column.TypeName == "oid" && (value.Reference as uint? ?? value.Whole) is { } oid ? new LargeObjectStorage(this, (uint)oid) : null;

    public override ValueTask<bool> IsInTransactionAsync(IoMode io) => Wire.ProbeTransactionAsync(io);

    public override async ValueTask<WriteScope> BeginScopeAsync(IoMode io)
    {
        await Descriptors.EndOwnTransactionAsync(io).ConfigureAwait(false);
        return await PgScope.BeginAsync(this, io).ConfigureAwait(false);
    }

    public override void PreferReadCommitted() => Wire.UseDefaultIsolation(false);

    public override ValueTask YieldAsync(SqlEffect effect, IoMode io)
    {
        Wire.BeforeCommand(effect);
        if (effect >= SqlEffect.Commits || Context.Transaction is null)
            Descriptors.LoseAll();
        return Descriptors.EndOwnTransactionAsync(io);
    }

    public override ValueTask CloseAsync(IoMode io)
    {
        Wire.Connection.Notice -= OnNotice;
        return Descriptors.EndOwnTransactionAsync(io);
    }

    private void OnNotice(object sender, NpgsqlNoticeEventArgs notice) => Context.Warn(new LobWarning(notice.Notice.MessageText, notice.Notice.SqlState));
}
