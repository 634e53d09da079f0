using System.Data;
using System.Xml.Linq;
using LobDriver.Calls;
using LobDriver.Cursors;
using LobDriver.Execution;
using LobDriver.Parameters;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;

namespace LobDriver;

/// <summary>A statement with <c>?</c> parameters, numbered from 1. They stay bound until they are cleared.</summary>
/// <inheritdoc cref="StatementBase" path="/remarks"/>
public class PreparedStatement : StatementBase
{
    private readonly KeyRequest? _keys;

    internal PreparedStatement(LobConnection connection, string sql, ResultOptions options, KeyRequest? keys)
        : base(connection, options)
    {
        Runner.ThrowIfUnusable();
        _keys = keys;
        Script = this is CallableStatement ? Runner.Session.Scripts.Parse(sql) : RoutineCall.RefuseEscapes(Runner.Session.Scripts.Parse(sql));
        Parameters = new ParameterSet(Script.Sum(statement => statement.ParameterCount));
    }

    /// <summary>The number of parameters.</summary>
    public int ParameterCount => Parameters.Count;

    private protected IReadOnlyList<SqlStatement> Script { get; }

    private protected ParameterSet Parameters { get; }

    private protected override KeyRequest? BatchKeys => _keys;

    /// <summary>Binds a value.</summary>
    public void SetBoolean(int index, bool value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetByte(int index, byte value) => Set(index, SqlValue.From<short>(value));

    /// <summary>Binds a value.</summary>
    public void SetInt16(int index, short value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetInt32(int index, int value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetInt64(int index, long value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetSingle(int index, float value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetDouble(int index, double value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetDecimal(int index, decimal value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetGuid(int index, Guid value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetDateOnly(int index, DateOnly value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetTimeOnly(int index, TimeOnly value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetDateTime(int index, DateTime value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetDateTimeOffset(int index, DateTimeOffset value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetTimeSpan(int index, TimeSpan value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a URI as its original text, or NULL for null.</summary>
    public void SetUri(int index, Uri? value) => SetObject(index, value);

    /// <summary>Binds XML, or NULL for null.</summary>
    public void SetXml(int index, XNode? value) => SetObject(index, value);

    /// <summary>Binds a one-dimensional array, which SQLite stores as JSON, or NULL for null.</summary>
    public void SetArray(int index, Array? value) => SetObject(index, value);

    /// <summary>Binds a row's physical address, or NULL for null.</summary>
    public void SetRowId(int index, RowId? value) => SetObject(index, value);

    /// <summary>Binds text, or NULL for null.</summary>
    public void SetString(int index, string? value) => Set(index, SqlValue.From(value));

    /// <summary>Binds bytes, or NULL for null. The array is read when the statement runs.</summary>
    public void SetBytes(int index, byte[]? value) => Set(index, SqlValue.From(value));

    /// <summary>Binds SQL NULL.</summary>
    public void SetNull(int index) => Set(index, default);

    /// <summary>Binds a value according to its type, or NULL for null.</summary>
    public void SetObject(int index, object? value) => Set(index, ParameterValues.From(value, Runner.Session));

    /// <summary>Binds a value converted to a type, and for a decimal rounded to a scale. Text of type <see cref="DbType.Object"/> is left for the database to type.</summary>
    public void SetObject(int index, object? value, DbType type, int? scale = null) =>
        Set(index, ParameterValues.From(value, type, scale, FormattableString.Invariant($"parameter {index}"), Runner.Session));

    /// <summary>Binds a NULL of a type, for places where the database cannot infer one.</summary>
    public void SetNull(int index, DbType type) => SetObject(index, null, type);

    /// <summary>Binds the rest of a stream, or NULL for null. It is read when the statement runs, need not seek, and is left open.</summary>
    /// <param name="index">The parameter.</param>
    /// <param name="stream">The source. If it fails, the statement changes nothing.</param>
    /// <param name="length">How many bytes to take, or null for all. A stream that has fewer is an error.</param>
    public void SetBinaryStream(int index, Stream? stream, long? length = null) => Set(index, ParameterValues.From(stream, length, Runner.Session));

    /// <summary>Binds a copy of a value as it is when the statement runs, or NULL for null. It may be on another connection.</summary>
    public void SetBlob(int index, Blob? value) => SetObject(index, value);

    /// <summary>Binds the rest of a reader, or NULL for null. It is read when the statement runs, once, and is left open.</summary>
    /// <param name="index">The parameter.</param>
    /// <param name="reader">The source. If it fails, the statement changes nothing.</param>
    /// <param name="length">How many UTF-16 units to take, or null for all. A reader that has fewer is an error.</param>
    public void SetCharacterStream(int index, TextReader? reader, long? length = null) => Set(index, ParameterValues.From(reader, length, Runner.Session));

    /// <summary>Binds a stream of ASCII bytes as text, or NULL for null. Any other byte is an error.</summary>
    /// <inheritdoc cref="SetBinaryStream" path="/param"/>
    public void SetAsciiStream(int index, Stream? stream, long? length = null) => Set(index, ParameterValues.From(stream, length, Runner.Session, isAscii: true));

    /// <inheritdoc cref="SetBlob"/>
    public void SetClob(int index, Clob? value) => SetObject(index, value);

    /// <summary>Binds a Clob for a national character column. Where the database has no such type, this is <see cref="SetClob"/>.</summary>
    public void SetNClob(int index, Clob? value) => Set(index, ParameterValues.From(value, national: true, Runner.Session));

    /// <summary>Binds a file's directory alias and name for a text column, or NULL for null.</summary>
    public void SetBfile(int index, Bfile? value) => SetObject(index, value);

    /// <summary>Binds the key of a row, or NULL for null. A key of several columns takes the parameters that follow too, in the order of <see cref="Ref.KeyColumns"/>.</summary>
    public void SetRef(int index, Ref? value)
    {
        Parameters.Check(index + (value?.Key.Length ?? 1) - 1);
        for (int i = 0; i < (value?.Key.Length ?? 1); i++)
            Set(index + i, value?.Parameter(i) ?? default);
    }

    /// <summary>Unbinds all parameters.</summary>
    public void ClearParameters()
    {
        Runner.ThrowIfUnusable();
        Parameters.Clear();
    }

    /// <summary>Runs the query. Earlier results of this statement are closed.</summary>
    public ResultSet ExecuteQuery() => IoMode.Result(QueryAsync(IoMode.Sync));

    /// <inheritdoc cref="ExecuteQuery()"/>
    public Task<ResultSet> ExecuteQueryAsync(CancellationToken cancellationToken = default) => QueryAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs the statement, or several separated by semicolons.</summary>
    /// <returns>The number of rows changed.</returns>
    public long ExecuteUpdate() => IoMode.Result(UpdateAsync(IoMode.Sync));

    /// <inheritdoc cref="ExecuteUpdate()"/>
    public Task<long> ExecuteUpdateAsync(CancellationToken cancellationToken = default) => UpdateAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs any statement, or several separated by semicolons, each of which gives one result.</summary>
    /// <returns>Whether the first result is a result set rather than a count.</returns>
    public bool Execute() => IoMode.Result(ExecuteAsync(IoMode.Sync));

    /// <inheritdoc cref="Execute()"/>
    public Task<bool> ExecuteAsync(CancellationToken cancellationToken = default) => ExecuteAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Adds the current values to the batch as one entry. Streams and LOBs are read now.</summary>
    public void AddBatch() => IoMode.Result(AddBatchAsync(IoMode.Sync));

    /// <inheritdoc cref="AddBatch()"/>
    public Task AddBatchAsync(CancellationToken cancellationToken = default) => AddBatchAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Asks the database for the parameters' types, without running the statement.</summary>
    public ParameterMetaData GetParameterMetaData() => IoMode.Result(GetParameterMetaDataAsync(IoMode.Sync));

    /// <inheritdoc cref="GetParameterMetaData()"/>
    public Task<ParameterMetaData> GetParameterMetaDataAsync(CancellationToken cancellationToken = default) =>
        GetParameterMetaDataAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Asks the database for the result's labels and types, without running the statement; null if it gives no rows.</summary>
    public ResultSetMetaData? GetMetaData() => IoMode.Result(GetMetaDataAsync(IoMode.Sync));

    /// <inheritdoc cref="GetMetaData()"/>
    public Task<ResultSetMetaData?> GetMetaDataAsync(CancellationToken cancellationToken = default) =>
        GetMetaDataAsync(IoMode.Async(cancellationToken)).AsTask();

    internal virtual ValueTask<ResultSet> QueryAsync(IoMode io) => ShowAsync(Runner.QueryAsync(Script, Parameters.Values, io));

    internal virtual ValueTask<long> UpdateAsync(IoMode io) => Runner.UpdateAsync(Script, Parameters.Values, _keys, io);

    private protected virtual ValueTask<bool> ExecuteAsync(IoMode io) => Runner.ExecuteAsync(Script, Parameters.Values, _keys, io);

    internal virtual ValueTask AddBatchAsync(IoMode io) => Batch.AddAsync(PendingBatch.Single(Script), Parameters.Values, io);

    private protected virtual async ValueTask<IEnumerable<(string TypeName, ParameterDirection Mode)>> DescribeParametersAsync(IoMode io) =>
        (await DescribeAsync(io).ConfigureAwait(false)).ParameterTypes.Select(name => (name, ParameterDirection.Input));

    private protected virtual async ValueTask<IReadOnlyList<ResultColumn>> DescribeColumnsAsync(IoMode io) => (await DescribeAsync(io).ConfigureAwait(false)).Columns;

    private ValueTask<StatementShape> DescribeAsync(IoMode io) =>
        Script is [SqlStatement only] ? Runner.DescribeAsync(only, io) : throw new InvalidOperationException("Only a single statement can be described, and this SQL holds several.");

    private async ValueTask<ParameterMetaData> GetParameterMetaDataAsync(IoMode io) =>
        new((await DescribeParametersAsync(io).ConfigureAwait(false)).Select(parameter => (Runner.Session.Provider.DescribeType(parameter.TypeName), parameter.Mode)));

    private async ValueTask<ResultSetMetaData?> GetMetaDataAsync(IoMode io) => await DescribeColumnsAsync(io).ConfigureAwait(false) is { Count: > 0 } columns
        ? new ResultSetMetaData(new ColumnMap(QueryPlan.OfStoredRows, columns), Runner.Session.Provider, isUpdatable: false)
        : null;

    private void Set(int index, SqlValue value)
    {
        Runner.ThrowIfUnusable();
        Parameters.Set(index, value);
    }
}
