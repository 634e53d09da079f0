namespace LobDriver.Providers;

/// <summary>One statement, ready to run. A parameter whose object is a <see cref="LobInput"/> is a large value.</summary>
public abstract class ProviderCommand : IDisposable
{
    /// <summary>Whether the driver limits the time through the token, so that the provider's own default limit should not apply.</summary>
    public bool HasTimeLimit { get; set; }

    /// <summary>Asks what the statement takes and gives, without running it.</summary>
    public abstract ValueTask<StatementShape> DescribeAsync(IoMode io);

    /// <summary>Runs the statement, and gives the number of rows that it changed.</summary>
    public abstract ValueTask<long> ExecuteAsync(ReadOnlyMemory<SqlValue> parameters, IoMode io);

    /// <summary>Runs the statement for its rows.</summary>
    /// <param name="parameters">The values, in order.</param>
    /// <param name="assumedTables">The descriptions on which the statement's text was built. A write may assume its own table's, and its text has no guard.</param>
    /// <param name="io">The I/O mode.</param>
    /// <returns>Null, with nothing run and the transaction unharmed, if one of the descriptions is out of date.</returns>
    public abstract ValueTask<RowReader?> QueryAsync(ReadOnlyMemory<SqlValue> parameters, IReadOnlyList<TableInfo> assumedTables, IoMode io);

    /// <inheritdoc/>
    public void Dispose()
    {
        Dispose(true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Frees the statement. No reader of it is open.</summary>
    protected virtual void Dispose(bool disposing)
    {
    }
}
