using System.Data.Common;

namespace LobDriver.Providers;

/// <summary>A provider's state for one open connection. The driver makes one call at a time.</summary>
public abstract class ProviderSession
{
    /// <summary>Makes a statement ready to run any number of times. It does no I/O.</summary>
    public abstract ProviderCommand CreateCommand(SqlStatement statement);

    /// <summary>Gives the value under which this session's commands bind an ADO.NET parameter just as the ADO.NET provider would.</summary>
    public virtual SqlValue ValueOf(DbParameter parameter) => SqlValue.FromObject((parameter ?? throw new ArgumentNullException(nameof(parameter))).Value);

    /// <summary>Looks a table or view up as the database would resolve the name, or gives null. Unless <paramref name="fresh"/>, the answer may come from a cache.</summary>
    public abstract ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io);

    /// <summary>Whether a description that may have come from a cache still holds.</summary>
    public virtual ValueTask<bool> IsCurrentAsync(TableInfo table, IoMode io) => new(true);

    /// <summary>Gives the chunk tables that serve a schema, or the default one for null, as the same object each time. Null means that its columns cannot be chunked.</summary>
    public virtual ChunkTables? GetChunkTables(string? schema) => null;

    /// <summary>Lists all sets of chunk tables that the connection could reach, whether they exist or not.</summary>
    public virtual IEnumerable<ChunkTables> ListChunkTables(IoMode io) => GetChunkTables(null) is { } only ? [only] : [];

    /// <summary>Looks up all routines that a name could stand for. Null means that the database has only functions whose arguments are all inputs.</summary>
    public virtual ValueTask<IReadOnlyList<RoutineInfo>?> DescribeRoutinesAsync(SqlName name, IoMode io) => default;

    /// <summary>Gives a query that reads the cursor which a value stands for, followed by any statement that frees it; null if it stands for none.</summary>
    public virtual string? CursorQuery(ResultColumn column, SqlValue value) => null;

    /// <summary>Gives the handle of a row, or null if these values identify none. A null stamp means that they were read just now.</summary>
    public virtual RowHandle? OpenRow(TableInfo table, SqlValue[] identity, object? stamp) => null;

    /// <summary>Gives the storage of one column of one row, without I/O.</summary>
    /// <param name="table">A description that this provider gave.</param>
    /// <param name="column">One of its columns.</param>
    /// <param name="identity">The fetched values of <see cref="TableInfo.Identity"/>. A cursor that changes the row's key changes them in place.</param>
    /// <param name="stamp">The <see cref="RowReader.Stamp"/> of the query.</param>
    /// <param name="asText">Whether the bytes will be read and written as text in <see cref="LobStorage.TextEncoding"/>.</param>
    /// <returns>Null if these values identify no row.</returns>
    public virtual LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText) => null;

    /// <summary>Runs a batch's entries in order, inside a scope, and stops at the first failure.</summary>
    public virtual ValueTask ExecuteBatchAsync(StatementBatch batch, bool hasTimeLimit, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(batch);
        return ExecuteSinglyAsync(batch, 0, batch.Count, hasTimeLimit, io);
    }

    /// <summary>Asks the connection itself whether a transaction is open. A broken connection has none.</summary>
    public abstract ValueTask<bool> IsInTransactionAsync(IoMode io);

    /// <summary>Starts an all-or-nothing piece of work: a savepoint inside a transaction, else a transaction.</summary>
    public abstract ValueTask<WriteScope> BeginScopeAsync(IoMode io);

    /// <summary>
    /// Called first in a scope for upkeep that must see every commit. A transaction that the scope began should then be read committed,
    /// where it otherwise has the isolation of a statement in auto-commit.
    /// </summary>
    public virtual void PreferReadCommitted()
    {
    }

    /// <summary>Where rows have no locks, keeps other writers out of a table's whole database until the transaction ends. False leaves it to FOR UPDATE and NOWAIT.</summary>
    public virtual ValueTask<bool> LockDatabaseAsync(SqlName table, bool wait, IoMode io) => new(false);

    /// <summary>
    /// Whether calling this function in a select list makes the query an aggregate.
    /// Only a database that allows bare columns beside aggregates needs to say.
    /// </summary>
    public virtual bool IsAggregate(string functionName, int argumentCount) => false;

    /// <summary>
    /// Gives the storage that a fetched value points to, or null if the value is the content itself.
    /// The driver copies it for a LOB that has no provable row.
    /// </summary>
    public virtual LobStorage? Dereference(ResultColumn column, SqlValue value) => null;

    /// <summary>Gives a read-only file on the server, without I/O, for an alias that the options do not have. Null means that the server has no files.</summary>
    public virtual LobStorage? OpenFile(BfileName name) => null;

    /// <summary>Called before each of the caller's commands, to let go of whatever open views hold that it would disturb.</summary>
    public virtual ValueTask YieldAsync(SqlEffect effect, IoMode io) => default;

    /// <summary>Frees what the session holds. The connection may already be closed or broken.</summary>
    public virtual ValueTask CloseAsync(IoMode io) => default;

    /// <summary>Runs the entries from <paramref name="start"/> up to, not including, <paramref name="end"/> one by one.</summary>
    protected async ValueTask ExecuteSinglyAsync(StatementBatch batch, int start, int end, bool hasTimeLimit, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(batch);
        for (int entry = start; entry < end;)
        {
            SqlStatement statement = batch.GetStatement(entry);
            using ProviderCommand command = CreateCommand(statement);
            command.HasTimeLimit = hasTimeLimit;
            for (; entry < end && batch.GetStatement(entry) == statement; entry++)
            {
                io.ThrowIfCancelled();
                batch.Current = entry;
                batch.SetCount(entry, batch.WantsRows
                    ? await QueryEntryAsync(batch, command, entry, io).ConfigureAwait(false)
                    : await command.ExecuteAsync(batch.GetParameters(entry), io).ConfigureAwait(false));
            }
        }
    }

    private static async ValueTask<long> QueryEntryAsync(StatementBatch batch, ProviderCommand command, int entry, IoMode io)
    {
        RowReader reader = (await command.QueryAsync(batch.GetParameters(entry), [], io).ConfigureAwait(false))!;
        try
        {
            await batch.AddRowsAsync(reader, io).ConfigureAwait(false);
        }
        finally
        {
            await reader.CloseAsync(io.Uncancellable).ConfigureAwait(false);
        }

        return reader.RowsChanged;
    }
}
