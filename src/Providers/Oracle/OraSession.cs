using System.Data;
using System.Data.Common;

namespace LobDriver.Oracle;

internal sealed class OraSession : ProviderSession
{
    public OraSession(OracleConnection connection, ProviderContext context)
    {
        Wire = new OraWire(connection, context);
        Catalog = new OraCatalog(Wire);
        connection.InfoMessage += OnMessage;
    }

    private OraWire Wire { get; }

    private OraCatalog Catalog { get; }

    private RefCursors Cursors { get; } = new();

    private OraBatch Batch => field ??= new OraBatch(Wire);

    public override ProviderCommand CreateCommand(SqlStatement statement) => new OraCommand(Wire, Catalog, Cursors, statement);

    public override SqlValue ValueOf(DbParameter parameter) => SqlValue.FromObject(parameter);

    public override async ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io) => await Catalog.DescribeAsync(name, fresh, io).ConfigureAwait(false);

    public override ValueTask<bool> IsCurrentAsync(TableInfo table, IoMode io) => Catalog.IsCurrentAsync((OraTable)table, io);

    public override ValueTask<IReadOnlyList<RoutineInfo>?> DescribeRoutinesAsync(SqlName name, IoMode io) => OraRoutines.DescribeAsync(Wire, name, io);

    public override string? CursorQuery(ResultColumn column, SqlValue value) => (value.Reference as RefCursors.Ticket)?.Query;

    public override RowHandle? OpenRow(TableInfo table, SqlValue[] identity, object? stamp) => Array.Exists(identity, part => part.IsNull) ? null : new Row((OraTable)table, identity);

    public override LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText) =>
        Array.Exists(identity, part => part.IsNull) ? null : new NativeStorage(Wire, Batch, (OraTable)table, (OraColumn)column, identity);

    public override LobStorage OpenFile(BfileName name) => new ServerFile(Wire, name);

    public override ValueTask ExecuteBatchAsync(StatementBatch batch, bool hasTimeLimit, IoMode io) =>
        new BoundBatch(Wire, batch, hasTimeLimit, (start, end) => ExecuteSinglyAsync(batch, start, end, hasTimeLimit, io)).RunAsync(io);

    public override ValueTask<bool> IsInTransactionAsync(IoMode io) => new(Wire.Connection.State == ConnectionState.Open && Wire.Connection.IsInTransaction);

    public override ValueTask<WriteScope> BeginScopeAsync(IoMode io) => OraScope.BeginAsync(Wire, io);

    public override ValueTask CloseAsync(IoMode io)
    {
        Wire.Connection.InfoMessage -= OnMessage;
        Cursors.Close(owner: null);
        return default;
    }

    private void OnMessage(object sender, OracleInfoMessageEventArgs message) => Wire.Context.Warn(new LobWarning(message.Message, "01000"));

    private sealed class Row(OraTable table, SqlValue[] identity) : RowHandle
    {
        public override string Condition(string qualifier, ICollection<SqlValue> values)
        {
            Array.ForEach(identity, values.Add);
            return table.Condition(qualifier, _ => "?");
        }
    }
}
