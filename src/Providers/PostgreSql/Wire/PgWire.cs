using System.Data;
using System.Text;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Runs the provider's own statements, and knows whether the server is in a transaction.</summary>
internal sealed class PgWire(NpgsqlConnection connection, ProviderContext context)
{
    public const string Savepoint = "SAVEPOINT lobdriver_call";
    public const string Release = "RELEASE lobdriver_call";

    private readonly Dictionary<uint, long> _writes = [];

    private DefaultIsolation? _defaultIsolation;

    // A transaction may also come from SQL, from System.Transactions or from the unwrapped connection.
    private bool _mayBeInForeignTransaction = !context.OpenedByDriver || System.Transactions.Transaction.Current is not null;

    public NpgsqlConnection Connection => connection;

    public ProviderContext Context => context;

    /// <summary>The encoding in which text travels.</summary>
    public Encoding TextEncoding => field ??= new NpgsqlConnectionStringBuilder(connection.ConnectionString).Encoding switch
    {
        "UTF8" => Encoding.UTF8,
        var name => Encoding.GetEncoding(name),
    };

    public bool IsOpen => connection.State.HasFlag(ConnectionState.Open);

    /// <summary>A transaction that the provider began for work of its own in auto-commit.</summary>
    public NpgsqlTransaction? OwnTransaction { get; private set; }

    /// <summary>Grows with whatever may change a large object unseen: a command of the caller's, or the end of a transaction or savepoint.</summary>
    public long Epoch { get; private set; }

    public long WritesTo(uint oid) => _writes.GetValueOrDefault(oid);

    public void NoteWrite(uint oid) => _writes[oid] = WritesTo(oid) + 1;

    public void NextEpoch()
    {
        Epoch++;
        _writes.Clear();
    }

    public void BeforeCommand(SqlEffect effect)
    {
        NextEpoch();
        _mayBeInForeignTransaction = context.Transaction is null && (_mayBeInForeignTransaction || effect >= SqlEffect.Begins);
    }

    public ValueTask<bool> InTransactionAsync(IoMode io)
    {
        if (context.Transaction is not null || OwnTransaction is not null)
            return new(true);
        return _mayBeInForeignTransaction ? ProbeTransactionAsync(io) : new(false);
    }

    public async ValueTask<bool> ProbeTransactionAsync(IoMode io)
    {
        if (IsOpen && OwnTransaction is null && await TryBeginAsync(io).ConfigureAwait(false))
        {
            await EndOwnTransactionAsync(commit: false, io.Uncancellable).ConfigureAwait(false);
            _mayBeInForeignTransaction = false;
            return false;
        }

        return IsOpen;
    }

    /// <summary>Begins a transaction unless one is open. Npgsql knows which, and sends BEGIN only with the next statement.</summary>
    public async ValueTask<bool> TryBeginOwnTransactionAsync(IoMode io) =>
        context.Transaction is null && OwnTransaction is null && await TryBeginAsync(io).ConfigureAwait(false);

    /// <summary>Chooses, before its first statement, whether the provider's own transaction has the session's level or is read committed.</summary>
    public void UseDefaultIsolation(bool wanted) => _defaultIsolation = wanted ? new DefaultIsolation() : null;

    public async ValueTask EndOwnTransactionAsync(bool commit, IoMode io)
    {
        NpgsqlTransaction? transaction = OwnTransaction;
        OwnTransaction = null;
        _defaultIsolation = null;
        context.NoteRoundTrip();
        try
        {
            if (commit && io.IsAsync)
                await transaction!.CommitAsync(CancellationToken.None).ConfigureAwait(false);
            else if (commit)
                transaction!.Commit();
            await io.DisposeAsync(transaction).ConfigureAwait(false);
        }
        catch (NpgsqlException) when (!commit && !IsOpen)
        {
            // A broken connection has rolled back already.
        }
    }

    /// <summary>Runs a query. If it fails or is cancelled inside a transaction, the transaction survives.</summary>
    public ValueTask<T> QueryAsync<T>(NpgsqlBatchCommand command, Func<NpgsqlDataReader, ValueTask<T>> read, IoMode io, CommandBehavior behavior = default) =>
        QueryAsync([command], read, io, behavior);

    public async ValueTask<T> QueryAsync<T>(NpgsqlBatchCommand[] commands, Func<NpgsqlDataReader, ValueTask<T>> read, IoMode io, CommandBehavior behavior = default)
    {
        await context.DrainReadersAsync(io).ConfigureAwait(false);
        if (!await InTransactionAsync(io).ConfigureAwait(false))
            return await RunAsync(commands, read, io, behavior).ConfigureAwait(false);
        try
        {
            return await RunAsync([new(Savepoint), .. commands, new(Release)], read, io, behavior).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            await RecoverAsync(exception, io).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Runs statements inside a scope, which undoes a failure.</summary>
    public async ValueTask<T> RunAsync<T>(NpgsqlBatchCommand[] commands, Func<NpgsqlDataReader, ValueTask<T>> read, IoMode io, CommandBehavior behavior = default, int? timeout = null)
    {
        using NpgsqlBatch batch = CreateBatch(commands);
        if (timeout is { } seconds)
            batch.Timeout = seconds;
        NpgsqlDataReader reader = await batch.ExecuteAsync(behavior, io).ConfigureAwait(false);
        try
        {
            using CancellationTokenRegistration cancellation = batch.CancelOn(io);
            T result = await read(reader).ConfigureAwait(false);

            // Disposing would swallow a cancellation that arrives now, and with it the news that the transaction has failed.
            while (await reader.NextResultAsync(io.Uncancellable).ConfigureAwait(false))
            {
            }

            return result;
        }
        catch (OperationCanceledException) when (IsOpen && !reader.IsClosed)
        {
            batch.Cancel();
            throw;
        }
        finally
        {
            await io.DisposeAsync(reader).ConfigureAwait(false);
        }
    }

    public async ValueTask ExecuteAsync(IoMode io, params NpgsqlBatchCommand[] commands) => await RunAsync<bool>(commands, static _ => default, io).ConfigureAwait(false);

    /// <summary>Runs statements whose work grows with the database, so that only the caller's token ends them.</summary>
    public async ValueTask ExecuteUntimedAsync(IoMode io, params NpgsqlBatchCommand[] commands) => await RunAsync<bool>(commands, static _ => default, io, timeout: 0).ConfigureAwait(false);

    /// <summary>Runs a query as <see cref="QueryAsync{T}(NpgsqlBatchCommand, Func{NpgsqlDataReader, ValueTask{T}}, IoMode, CommandBehavior)"/> does, and converts each row.</summary>
    public ValueTask<List<T>> ListAsync<T>(NpgsqlBatchCommand query, Func<NpgsqlDataReader, T> convert, IoMode io) => QueryAsync(
        query,
        async reader =>
        {
            List<T> items = [];
            while (await reader.ReadAsync(io).ConfigureAwait(false))
                items.Add(convert(reader));
            return items;
        },
        io);

    public ValueTask<T> ScalarAsync<T>(NpgsqlBatchCommand command, IoMode io) =>
        RunAsync([command], async reader => await reader.ReadAsync(io).ConfigureAwait(false) ? reader.GetFieldValue<T>(0) : default!, io);

    public NpgsqlBatch CreateBatch(params ReadOnlySpan<NpgsqlBatchCommand> commands)
    {
        context.NoteRoundTrip();
        var batch = new NpgsqlBatch(connection);
        foreach (NpgsqlBatchCommand command in _defaultIsolation?.Prelude() ?? [])
            batch.BatchCommands.Add(command);
        foreach (NpgsqlBatchCommand command in commands)
            batch.BatchCommands.Add(command);
        return batch;
    }

    /// <summary>Returns to <see cref="Savepoint"/> if the failure happened on the server after it was set.</summary>
    public async ValueTask RecoverAsync(Exception failure, IoMode io)
    {
        if (!IsOpen || failure is NpgsqlOperationInProgressException or PostgresException { SqlState: PostgresErrorCodes.InFailedSqlTransaction or PostgresErrorCodes.NoActiveSqlTransaction })
            return;
        io = io.Uncancellable;
        if (failure is not PostgresException && !await HasFailedAsync(io).ConfigureAwait(false))
            return;
        try
        {
            await ExecuteAsync(io, new("ROLLBACK TO lobdriver_call"), new(Release)).ConfigureAwait(false);
        }
        catch (PostgresException lost) when (lost.SqlState == PostgresErrorCodes.InvalidSavepointSpecification)
        {
            // It was the release that failed, as when a foreign server has gone. That failure is the one to report.
        }
    }

    private async ValueTask<bool> HasFailedAsync(IoMode io)
    {
        try
        {
            await ExecuteAsync(io, new NpgsqlBatchCommand("SELECT")).ConfigureAwait(false);
            return false;
        }
        catch (PostgresException exception) when (exception.SqlState == PostgresErrorCodes.InFailedSqlTransaction)
        {
            return true;
        }
    }

    private async ValueTask<bool> TryBeginAsync(IoMode io)
    {
        await context.DrainReadersAsync(io).ConfigureAwait(false);
        try
        {
            OwnTransaction = io.IsAsync
                ? await connection.BeginTransactionAsync(IsolationLevel.ReadCommitted, io.CancellationToken).ConfigureAwait(false)
                : connection.BeginTransaction(IsolationLevel.ReadCommitted);
            return true;
        }
        catch (InvalidOperationException) when (IsOpen)
        {
            _mayBeInForeignTransaction = true;
            return false;
        }
    }
}
