using LobDriver.Providers;

namespace LobDriver.Transactions;

/// <summary>A statement that begins or ends a transaction or a savepoint, and tells the watch.</summary>
internal sealed class WatchedCommand(TransactionWatch watch, TransactionStep step, ProviderCommand inner) : ProviderCommand
{
    public override ValueTask<StatementShape> DescribeAsync(IoMode io) => inner.DescribeAsync(io);

    public override ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io) => RunAsync(() => inner.ExecuteAsync(parameters, io), io);

    public override ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io) =>
        RunAsync(() => inner.QueryAsync(parameters, assumedTables, io), io);

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }

    private ValueTask<TResult> RunAsync<TResult>(Func<ValueTask<TResult>> run, IoMode io)
    {
        inner.HasTimeLimit = HasTimeLimit;
        return watch.RunAsync([step], run, io);
    }
}
