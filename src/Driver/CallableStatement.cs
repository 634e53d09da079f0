using System.Data;
using LobDriver.Calls;
using LobDriver.Cursors;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>
/// A call of a function or procedure. Bind the inputs, register the outputs, execute, then read the outputs by parameter index.
/// With no output registered, a function's rows are a result set.
/// </summary>
/// <inheritdoc cref="StatementBase" path="/remarks"/>
public sealed class CallableStatement : PreparedStatement
{
    private readonly CallRunner _call;

    internal CallableStatement(LobConnection connection, string sql, ResultOptions options)
        : base(connection, sql, options, null) => _call = new CallRunner(Runner, RoutineCall.Parse(Script), Parameters);

    /// <summary>Whether the output last read was SQL NULL.</summary>
    public bool WasNull => Runner.Results.Outputs?.Values.WasNull ?? false;

    /// <summary>Marks a parameter as OUT, or as INOUT if it is bound too.</summary>
    /// <param name="index">The parameter.</param>
    /// <param name="type">For databases that must be told the type. SQLite and PostgreSQL do not.</param>
    public void RegisterOutParameter(int index, DbType type = DbType.Object)
    {
        Runner.ThrowIfUnusable();
        _call.Register(Enum.IsDefined(type) ? index : throw new ArgumentOutOfRangeException(nameof(type)));
    }

    /// <summary>Reads an output.</summary>
    public bool GetBoolean(int index) => Get<bool>(index);

    /// <summary>Reads an output.</summary>
    public byte GetByte(int index) => Get<byte>(index);

    /// <summary>Reads an output.</summary>
    public short GetInt16(int index) => Get<short>(index);

    /// <summary>Reads an output.</summary>
    public int GetInt32(int index) => Get<int>(index);

    /// <summary>Reads an output.</summary>
    public long GetInt64(int index) => Get<long>(index);

    /// <summary>Reads an output.</summary>
    public float GetSingle(int index) => Get<float>(index);

    /// <summary>Reads an output.</summary>
    public double GetDouble(int index) => Get<double>(index);

    /// <summary>Reads an output.</summary>
    public decimal GetDecimal(int index) => Get<decimal>(index);

    /// <summary>Reads an output.</summary>
    public Guid GetGuid(int index) => Get<Guid>(index);

    /// <summary>Reads an output.</summary>
    public DateOnly GetDateOnly(int index) => Get<DateOnly>(index);

    /// <summary>Reads an output.</summary>
    public TimeOnly GetTimeOnly(int index) => Get<TimeOnly>(index);

    /// <summary>Reads an output.</summary>
    public DateTime GetDateTime(int index) => Get<DateTime>(index);

    /// <summary>Reads an output.</summary>
    public DateTimeOffset GetDateTimeOffset(int index) => Get<DateTimeOffset>(index);

    /// <summary>Reads an output.</summary>
    public TimeSpan GetTimeSpan(int index) => Get<TimeSpan>(index);

    /// <summary>Reads an output.</summary>
    public string? GetString(int index) => Get<string>(index);

    /// <summary>Reads an output.</summary>
    public byte[]? GetBytes(int index) => Get<byte[]>(index);

    /// <summary>Reads an output.</summary>
    public object? GetObject(int index) => Get<object>(index);

    /// <summary>Reads an output as a read-only snapshot.</summary>
    public Blob? GetBlob(int index) => IoMode.Result(GetAsync<Blob>(index, IoMode.Sync));

    /// <inheritdoc cref="GetBlob(int)"/>
    public Task<Blob?> GetBlobAsync(int index, CancellationToken cancellationToken = default) =>
        GetAsync<Blob>(index, IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="GetBlob"/>
    public Clob? GetClob(int index) => IoMode.Result(GetAsync<Clob>(index, IoMode.Sync));

    /// <inheritdoc cref="GetClob(int)"/>
    public Task<Clob?> GetClobAsync(int index, CancellationToken cancellationToken = default) =>
        GetAsync<Clob>(index, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads the cursor that an output stands for, once. The call must have run inside the current transaction.</summary>
    public ResultSet? GetCursor(int index) => IoMode.Result(OpenCursorAsync(index, IoMode.Sync));

    /// <inheritdoc cref="GetCursor(int)"/>
    public Task<ResultSet?> GetCursorAsync(int index, CancellationToken cancellationToken = default) =>
        OpenCursorAsync(index, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads an output as any type that <see cref="ResultRow.Get{T}"/> supports.</summary>
    public T? Get<T>(int index) => IoMode.Result(GetAsync<T>(index, IoMode.Sync));

    /// <inheritdoc cref="Get{T}"/>
    public Task<T?> GetAsync<T>(int index, CancellationToken cancellationToken = default) => GetAsync<T>(index, IoMode.Async(cancellationToken)).AsTask();

    private protected override ValueTask<bool> ExecuteAsync(IoMode io) => _call.ExecuteAsync(CallRows.Stored, io);

    internal override async ValueTask<ResultSet> QueryAsync(IoMode io) => await _call.ExecuteAsync(CallRows.Streamed, io).ConfigureAwait(false)
        ? GetResultSet()!
        : throw new InvalidOperationException("The call has run, but gives no result set. Use Execute for a procedure, or for a call with outputs.");

    internal override async ValueTask<long> UpdateAsync(IoMode io)
    {
        await _call.ExecuteAsync(CallRows.Dropped, io).ConfigureAwait(false);
        return UpdateCount;
    }

    internal override async ValueTask AddBatchAsync(IoMode io)
    {
        (SqlStatement statement, SqlValue[] values) = await _call.BindForBatchAsync(io).ConfigureAwait(false);
        await Batch.AddAsync(statement, values, io).ConfigureAwait(false);
    }

    private protected override ValueTask<IEnumerable<(string TypeName, ParameterDirection Mode)>> DescribeParametersAsync(IoMode io) => _call.DescribeParametersAsync(io);

    private protected override ValueTask<IReadOnlyList<ResultColumn>> DescribeColumnsAsync(IoMode io) => _call.DescribeColumnsAsync(io);

    private ValueTask<T?> GetAsync<T>(int index, IoMode io)
    {
        (OpenResult row, int column) = _call.Output(index);
        return row.Values.GetAsync<T>(column, io);
    }

    private ValueTask<ResultSet?> OpenCursorAsync(int index, IoMode io)
    {
        (OpenResult row, int column) = _call.Output(index);
        return ResultSet.OpenNestedAsync(row, column, io);
    }
}
