using LobDriver.Calls;
using LobDriver.Cursors;
using LobDriver.Execution;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>Runs SQL that has no parameters. Write <c>??</c> for a question mark outside a string.</summary>
/// <inheritdoc cref="StatementBase" path="/remarks"/>
public sealed class Statement : StatementBase
{
    internal Statement(LobConnection connection, ResultOptions options)
        : base(connection, options)
    {
    }

    /// <summary>Whether JDBC escapes such as <c>{fn …}</c> are translated, as they are by default. If not, the SQL is sent as it is.</summary>
    public bool EscapeProcessing { get; set; } = true;

    /// <summary>Runs a query. Earlier results of this statement are closed.</summary>
    public ResultSet ExecuteQuery(string sql) => IoMode.Result(ShowAsync(Runner.QueryAsync(Parse(sql), default, IoMode.Sync)));

    /// <inheritdoc cref="ExecuteQuery(string)"/>
    public Task<ResultSet> ExecuteQueryAsync(string sql, CancellationToken cancellationToken = default) =>
        ShowAsync(Runner.QueryAsync(Parse(sql), default, IoMode.Async(cancellationToken))).AsTask();

    /// <summary>Runs a statement, or several separated by semicolons.</summary>
    /// <returns>The number of rows changed.</returns>
    public long ExecuteUpdate(string sql) => IoMode.Result(Runner.UpdateAsync(Parse(sql), default, null, IoMode.Sync));

    /// <inheritdoc cref="ExecuteUpdate(string)"/>
    public Task<long> ExecuteUpdateAsync(string sql, CancellationToken cancellationToken = default) =>
        Runner.UpdateAsync(Parse(sql), default, null, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs a statement, or several separated by semicolons. The keys of the rows written are kept for <see cref="StatementBase.GetGeneratedKeys"/>.</summary>
    /// <returns>The number of rows changed.</returns>
    public long ExecuteUpdate(string sql, bool returnGeneratedKeys) =>
        IoMode.Result(Runner.UpdateAsync(Parse(sql), default, KeyRequest.Of(returnGeneratedKeys), IoMode.Sync));

    /// <inheritdoc cref="ExecuteUpdate(string, bool)"/>
    public Task<long> ExecuteUpdateAsync(string sql, bool returnGeneratedKeys, CancellationToken cancellationToken = default) =>
        Runner.UpdateAsync(Parse(sql), default, KeyRequest.Of(returnGeneratedKeys), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs a statement, or several separated by semicolons. These columns of the rows written are kept for <see cref="StatementBase.GetGeneratedKeys"/>.</summary>
    /// <returns>The number of rows changed.</returns>
    public long ExecuteUpdate(string sql, IReadOnlyList<string> keyColumns) =>
        IoMode.Result(Runner.UpdateAsync(Parse(sql), default, KeyRequest.Of(keyColumns), IoMode.Sync));

    /// <inheritdoc cref="ExecuteUpdate(string, IReadOnlyList{string})"/>
    public Task<long> ExecuteUpdateAsync(string sql, IReadOnlyList<string> keyColumns, CancellationToken cancellationToken = default) =>
        Runner.UpdateAsync(Parse(sql), default, KeyRequest.Of(keyColumns), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs any statement, or several separated by semicolons, each of which gives one result.</summary>
    /// <returns>Whether the first result is a result set rather than a count.</returns>
    public bool Execute(string sql) => IoMode.Result(Runner.ExecuteAsync(Parse(sql), default, null, IoMode.Sync));

    /// <inheritdoc cref="Execute(string)"/>
    public Task<bool> ExecuteAsync(string sql, CancellationToken cancellationToken = default) =>
        Runner.ExecuteAsync(Parse(sql), default, null, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs any statement, or several separated by semicolons, each of which gives one result. The keys of the rows written are kept for <see cref="StatementBase.GetGeneratedKeys"/>.</summary>
    /// <returns>Whether the first result is a result set rather than a count.</returns>
    public bool Execute(string sql, bool returnGeneratedKeys) =>
        IoMode.Result(Runner.ExecuteAsync(Parse(sql), default, KeyRequest.Of(returnGeneratedKeys), IoMode.Sync));

    /// <inheritdoc cref="Execute(string, bool)"/>
    public Task<bool> ExecuteAsync(string sql, bool returnGeneratedKeys, CancellationToken cancellationToken = default) =>
        Runner.ExecuteAsync(Parse(sql), default, KeyRequest.Of(returnGeneratedKeys), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs any statement, or several separated by semicolons, each of which gives one result. These columns of the rows written are kept for <see cref="StatementBase.GetGeneratedKeys"/>.</summary>
    /// <returns>Whether the first result is a result set rather than a count.</returns>
    public bool Execute(string sql, IReadOnlyList<string> keyColumns) =>
        IoMode.Result(Runner.ExecuteAsync(Parse(sql), default, KeyRequest.Of(keyColumns), IoMode.Sync));

    /// <inheritdoc cref="Execute(string, IReadOnlyList{string})"/>
    public Task<bool> ExecuteAsync(string sql, IReadOnlyList<string> keyColumns, CancellationToken cancellationToken = default) =>
        Runner.ExecuteAsync(Parse(sql), default, KeyRequest.Of(keyColumns), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds one statement to the batch.</summary>
    public void AddBatch(string sql) => Batch.Add(PendingBatch.Single(Parse(sql)));

    private IReadOnlyList<SqlStatement> Parse(string sql)
    {
        Runner.ThrowIfUnusable();
        IReadOnlyList<SqlStatement> script = RoutineCall.RefuseEscapes(Runner.Session.Scripts.Parse(sql, EscapeProcessing));
        return script.Any(statement => statement.ParameterCount > 0)
            ? throw new InvalidOperationException("Parameter 1 is not bound. Use PrepareStatement for SQL with parameters, or write ?? for a literal question mark.")
            : script;
    }
}
