using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver;

/// <summary>Runs SQL that has no parameters. Write <c>??</c> for a question mark outside a string.</summary>
/// <remarks>It shares the connection's rule of one caller at a time.</remarks>
public sealed class Statement : StatementBase
{
    internal Statement(ConnectionSession session)
        : base(session)
    {
    }

    /// <summary>Runs a query. An earlier result set of this statement is closed.</summary>
    public ResultSet ExecuteQuery(string sql) => IoMode.Result(Runner.QueryAsync(Parse(sql), default, IoMode.Sync));

    /// <inheritdoc cref="ExecuteQuery(string)"/>
    public Task<ResultSet> ExecuteQueryAsync(string sql, CancellationToken cancellationToken = default) =>
        Runner.QueryAsync(Parse(sql), default, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs a statement, or several separated by semicolons.</summary>
    /// <returns>The number of rows changed.</returns>
    public long ExecuteUpdate(string sql) => IoMode.Result(Runner.UpdateAsync(Parse(sql), default, IoMode.Sync));

    /// <inheritdoc cref="ExecuteUpdate(string)"/>
    public Task<long> ExecuteUpdateAsync(string sql, CancellationToken cancellationToken = default) =>
        Runner.UpdateAsync(Parse(sql), default, IoMode.Async(cancellationToken)).AsTask();

    private IReadOnlyList<SqlStatement> Parse(string sql)
    {
        Runner.ThrowIfUnusable();
        IReadOnlyList<SqlStatement> script = Runner.Session.Plans.Parse(sql);
        return script.Any(statement => statement.ParameterCount > 0)
            ? throw new InvalidOperationException("Parameter 1 is not bound. Use PrepareStatement for SQL with parameters, or write ?? for a literal question mark.")
            : script;
    }
}
