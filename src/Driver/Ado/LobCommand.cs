using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using LobDriver.Providers;

namespace LobDriver.Ado;

/// <summary>The provider's command. Its SQL is sent untouched, in the connection's transaction, after buffered LOB writes.</summary>
internal sealed class LobCommand(LobConnection connection, DbCommand inner) : DbCommand
{
    private LobConnection? _connection = connection;
    private DbTransaction? _transaction;
    private (string? Text, SqlEffect Effect) _classified;

    [AllowNull]
    public override string CommandText
    {
        get => inner.CommandText;
        set => inner.CommandText = value;
    }

    public override int CommandTimeout
    {
        get => inner.CommandTimeout;
        set => inner.CommandTimeout = value;
    }

    public override CommandType CommandType
    {
        get => inner.CommandType;
        set => inner.CommandType = value;
    }

    public override bool DesignTimeVisible
    {
        get => inner.DesignTimeVisible;
        set => inner.DesignTimeVisible = value;
    }

    public override UpdateRowSource UpdatedRowSource
    {
        get => inner.UpdatedRowSource;
        set => inner.UpdatedRowSource = value;
    }

    protected override DbConnection? DbConnection
    {
        get => _connection;
        set
        {
            var wrapper = (LobConnection?)value;
            inner.Connection = wrapper?.Inner;
            _connection = wrapper;
        }
    }

    protected override DbParameterCollection DbParameterCollection => inner.Parameters;

    protected override DbTransaction? DbTransaction
    {
        get => _transaction;
        set
        {
            inner.Transaction = (value as LobTransaction)?.Inner ?? value;
            _transaction = value;
        }
    }

    public override void Cancel() => inner.Cancel();

    public override int ExecuteNonQuery() => IoMode.Result(RunAsync<int>(() => new(inner.ExecuteNonQuery()), IoMode.Sync));

    public override Task<int> ExecuteNonQueryAsync(CancellationToken cancellationToken) =>
        RunAsync<int>(() => new(inner.ExecuteNonQueryAsync(cancellationToken)), IoMode.Async(cancellationToken)).AsTask();

    public override object? ExecuteScalar() => IoMode.Result(RunAsync<object?>(() => new(inner.ExecuteScalar()), IoMode.Sync));

    public override Task<object?> ExecuteScalarAsync(CancellationToken cancellationToken) =>
        RunAsync<object?>(() => new(inner.ExecuteScalarAsync(cancellationToken)), IoMode.Async(cancellationToken)).AsTask();

    public override void Prepare() => IoMode.Result(RunAsync<bool>(
        () =>
        {
            inner.Prepare();
            return default;
        },
        IoMode.Sync));

    public override Task PrepareAsync(CancellationToken cancellationToken = default) => RunAsync(
        async () =>
        {
            await inner.PrepareAsync(cancellationToken).ConfigureAwait(false);
            return true;
        },
        IoMode.Async(cancellationToken)).AsTask();

    protected override DbParameter CreateDbParameter() => inner.CreateParameter();

    protected override DbDataReader ExecuteDbDataReader(CommandBehavior behavior) =>
        IoMode.Result(RunAsync<DbDataReader>(() => new(inner.ExecuteReader(behavior)), IoMode.Sync));

    protected override Task<DbDataReader> ExecuteDbDataReaderAsync(CommandBehavior behavior, CancellationToken cancellationToken) =>
        RunAsync<DbDataReader>(() => new(inner.ExecuteReaderAsync(behavior, cancellationToken)), IoMode.Async(cancellationToken)).AsTask();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            inner.Dispose();
        base.Dispose(disposing);
    }

    private ValueTask<TResult> RunAsync<TResult>(Func<ValueTask<TResult>> call, IoMode io)
    {
        if (_connection is null)
            return call();
        if (_transaction is null && (_connection.OpenSession?.Transaction is not null || inner.Transaction?.Connection is null))
            inner.Transaction = _connection.OpenSession?.Transaction;
        if (!ReferenceEquals(_classified.Text, inner.CommandText))
            _classified = (inner.CommandText, SqlStatement.EffectOf(inner.CommandText, _connection.Provider.Syntax));
        return _connection.RunAdoAsync(_classified.Effect, call, io);
    }
}
