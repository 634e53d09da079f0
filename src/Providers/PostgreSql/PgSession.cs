using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

internal sealed class PgSession : ProviderSession
{
    public PgSession(NpgsqlConnection connection, ProviderContext context)
    {
        Context = context;
        Wire = new PgWire(connection, context);
        Catalog = new PgCatalog(Wire);
        Descriptors = new ReadDescriptors(Wire);
    }

    public ProviderContext Context { get; }

    public PgWire Wire { get; }

    public PgCatalog Catalog { get; }

    public ReadDescriptors Descriptors { get; }

    /// <summary>Grows with each command of the caller's that may change what a name means.</summary>
    public long SchemaEpoch { get; private set; }

    public StorageBatch Batch => field ??= new PgBatch(Wire);

    public RowLineages Lineages { get; } = new();

    public override ProviderCommand CreateCommand(SqlStatement statement) => new PgCommand(this, statement);

    public override async ValueTask<TableInfo?> DescribeTableAsync(SqlName name, IoMode io) => await Catalog.DescribeAsync(name, io).ConfigureAwait(false);

    public override LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText)
    {
        if (Array.Exists(identity, part => part.IsNull))
            return null;
        var cell = new PgCell(this, (PgTable)table, (PgColumn)column, identity);
        return column.Kind == LobColumnKind.Reference ? new LargeObjectStorage(this, cell) : new InlineStorage(this, cell);
    }

    public override LobStorage? Dereference(ResultColumn column, SqlValue value) =>
        column.TypeName == "oid" && value.Is<long>() ? new LargeObjectStorage(this, (uint)value.As<long>()) : null;

    public override ValueTask<bool> IsInTransactionAsync(IoMode io) => Wire.ProbeTransactionAsync(io);

    public override async ValueTask<WriteScope> BeginScopeAsync(IoMode io)
    {
        await Descriptors.EndOwnTransactionAsync(io).ConfigureAwait(false);
        return await PgScope.BeginAsync(this, io).ConfigureAwait(false);
    }

    public override ValueTask YieldAsync(SqlEffect effect, IoMode io)
    {
        Wire.BeforeCommand(effect);
        SchemaEpoch += effect is SqlEffect.ChangesSchema or SqlEffect.RollsBack ? 1 : 0;
        if (effect >= SqlEffect.Commits || Context.Transaction is null)
            Descriptors.LoseAll();
        return Descriptors.EndOwnTransactionAsync(io);
    }

    public override ValueTask CloseAsync(IoMode io) => Descriptors.EndOwnTransactionAsync(io);
}
