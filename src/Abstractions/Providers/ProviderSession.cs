namespace LobDriver.Providers;

/// <summary>A provider's state for one open connection. The driver makes one call at a time.</summary>
public abstract class ProviderSession
{
    /// <summary>Makes a statement ready to run any number of times. It does no I/O.</summary>
    public abstract ProviderCommand CreateCommand(SqlStatement statement);

    /// <summary>Looks a table or view up as the database would resolve the name, or gives null. The answer may come from a cache, because queries check it.</summary>
    public abstract ValueTask<TableInfo?> DescribeTableAsync(SqlName name, IoMode io);

    /// <summary>Gives the storage of one column of one row, without I/O.</summary>
    /// <param name="table">A description that this provider gave.</param>
    /// <param name="column">One of its columns.</param>
    /// <param name="identity">The fetched values of <see cref="TableInfo.Identity"/>.</param>
    /// <param name="stamp">The <see cref="RowReader.Stamp"/> of the query.</param>
    /// <param name="asText">Whether the bytes will be read and written as text in <see cref="LobStorage.TextEncoding"/>.</param>
    /// <returns>Null if these values identify no row.</returns>
    public virtual LobStorage? Locate(TableInfo table, ColumnInfo column, SqlValue[] identity, object? stamp, bool asText) => null;

    /// <summary>Asks the connection itself whether a transaction is open. A broken connection has none.</summary>
    public abstract ValueTask<bool> IsInTransactionAsync(IoMode io);

    /// <summary>Starts an all-or-nothing piece of work: a savepoint inside a transaction, else a transaction.</summary>
    public abstract ValueTask<WriteScope> BeginScopeAsync(IoMode io);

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

    /// <summary>Called before each of the caller's commands, to let go of whatever open views hold that it would disturb.</summary>
    public virtual ValueTask YieldAsync(SqlEffect effect, IoMode io) => default;

    /// <summary>Frees what the session holds. The connection may already be closed or broken.</summary>
    public virtual ValueTask CloseAsync(IoMode io) => default;
}
