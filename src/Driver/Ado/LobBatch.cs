using System.Data;
using System.Data.Common;
using LobDriver.Providers;

namespace LobDriver.Ado;

/// <summary>The provider's batch, with the gains of a <see cref="LobCommand"/>.</summary>
internal sealed class LobBatch : DbBatch
{
    private readonly LobBatchCommands _commands;
    private readonly Runner _runner;

    public LobBatch(DbBatch inner, DbConnection? connection)
    {
        Inner = inner;
        _commands = new LobBatchCommands(inner.BatchCommands);
        _runner = new Runner(inner, _commands, connection);
    }

    public DbBatch Inner { get; }

    public override int Timeout { get => Inner.Timeout; set => _runner.Timeout = Inner.Timeout = value; }

    protected override DbBatchCommandCollection DbBatchCommands => _commands;

    protected override DbConnection? DbConnection
    {
        get => Inner.Connection is null ? null : _runner.Connection;
        set => (Inner.Connection, _runner.Connection) = (CommandRunner.InnerOf(value), value);
    }

    protected override DbTransaction? DbTransaction
    {
        get => _runner.OuterOf(Inner.Transaction);
        set
        {
            Inner.Transaction = CommandRunner.InnerOf(value);
            _runner.SetTransaction(value);
        }
    }

    public override void Cancel()
    {
        _runner.Cancel();
        Inner.Cancel();
    }

    public override int ExecuteNonQuery() => IoMode.Result(_runner.NonQueryAsync(IoMode.Sync));

    public override Task<int> ExecuteNonQueryAsync(CancellationToken cancellationToken = default) => _runner.NonQueryAsync(IoMode.Async(cancellationToken)).AsTask();

    public override object? ExecuteScalar() => IoMode.Result(_runner.ScalarAsync(IoMode.Sync));

    public override Task<object?> ExecuteScalarAsync(CancellationToken cancellationToken = default) => _runner.ScalarAsync(IoMode.Async(cancellationToken)).AsTask();

    public override void Prepare() => IoMode.Result(_runner.PrepareAsync(IoMode.Sync));

    public override Task PrepareAsync(CancellationToken cancellationToken = default) => _runner.PrepareAsync(IoMode.Async(cancellationToken)).AsTask();

    public override void Dispose()
    {
        _runner.OnDisposed();
        Inner.Dispose();
        if (Inner.BatchCommands.Count == 0)
            _commands.Clear();
        base.Dispose();
    }

    protected override DbBatchCommand CreateDbBatchCommand() => new LobBatchCommand(Inner.CreateBatchCommand());

    protected override DbDataReader ExecuteDbDataReader(CommandBehavior behavior) => IoMode.Result(_runner.ReaderAsync(behavior, IoMode.Sync));

    protected override Task<DbDataReader> ExecuteDbDataReaderAsync(CommandBehavior behavior, CancellationToken cancellationToken) =>
        _runner.ReaderAsync(behavior, IoMode.Async(cancellationToken)).AsTask();

    private sealed class Runner(DbBatch inner, LobBatchCommands commands, DbConnection? connection) : CommandRunner(connection, inner.Transaction)
    {
        protected override CommandPart[] Parts => [.. commands.Select(command => new CommandPart(command.CommandText, command.CommandType, command.Parameters))];

        protected override ValueTask<int> ProviderNonQueryAsync(IoMode io) => io.IsAsync ? new(inner.ExecuteNonQueryAsync(io.CancellationToken)) : new(inner.ExecuteNonQuery());

        protected override ValueTask<object?> ProviderScalarAsync(IoMode io) => io.IsAsync ? new(inner.ExecuteScalarAsync(io.CancellationToken)) : new(inner.ExecuteScalar());

        protected override ValueTask<DbDataReader> ProviderReaderAsync(CommandBehavior behavior, IoMode io) =>
            io.IsAsync ? new(inner.ExecuteReaderAsync(behavior, io.CancellationToken)) : new(inner.ExecuteReader(behavior));

        protected override async ValueTask<bool> ProviderPrepareAsync(IoMode io)
        {
            if (io.IsAsync)
                await inner.PrepareAsync(io.CancellationToken).ConfigureAwait(false);
            else
                inner.Prepare();
            return true;
        }

        protected override void OnCounted(int[]? counts)
        {
            for (int i = 0; i < commands.Count; i++)
                (commands[i] as LobBatchCommand)?.DriversCount = counts?[i];
        }
    }
}
