using LobDriver.Providers;
using LobDriver.Session;
using LobDriver.Statements;

namespace LobDriver;

/// <summary>A statement with <c>?</c> parameters, numbered from 1. They stay bound until they are cleared.</summary>
/// <remarks>It shares the connection's rule of one caller at a time.</remarks>
public sealed class PreparedStatement : StatementBase
{
    private readonly IReadOnlyList<SqlStatement> _script;
    private readonly ParameterSet _parameters;

    internal PreparedStatement(ConnectionSession session, string sql)
        : base(session)
    {
        session.Gate.ThrowIfBusy();
        _script = session.Plans.Parse(sql);
        _parameters = new ParameterSet(_script.Sum(statement => statement.ParameterCount));
    }

    /// <summary>The number of parameters.</summary>
    public int ParameterCount => _parameters.Count;

    /// <summary>Binds a value.</summary>
    public void SetBoolean(int index, bool value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetInt32(int index, int value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetInt64(int index, long value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetDouble(int index, double value) => Set(index, SqlValue.From(value));

    /// <summary>Binds a value.</summary>
    public void SetDecimal(int index, decimal value) => Set(index, SqlValue.From(value));

    /// <summary>Binds text, or NULL for null.</summary>
    public void SetString(int index, string? value) => Set(index, SqlValue.From(value));

    /// <summary>Binds bytes, or NULL for null. The array is read when the statement runs.</summary>
    public void SetBytes(int index, byte[]? value) => Set(index, SqlValue.From(value));

    /// <summary>Binds SQL NULL.</summary>
    public void SetNull(int index) => Set(index, default);

    /// <summary>Binds a value according to its type, or NULL for null.</summary>
    public void SetObject(int index, object? value) => Set(index, ParameterValues.From(value, Runner.Session));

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

    /// <summary>Unbinds all parameters.</summary>
    public void ClearParameters()
    {
        Runner.ThrowIfUnusable();
        _parameters.Clear();
    }

    /// <summary>Runs the query. An earlier result set of this statement is closed.</summary>
    public ResultSet ExecuteQuery() => IoMode.Result(Runner.QueryAsync(_script, _parameters.Values, IoMode.Sync));

    /// <inheritdoc cref="ExecuteQuery()"/>
    public Task<ResultSet> ExecuteQueryAsync(CancellationToken cancellationToken = default) =>
        Runner.QueryAsync(_script, _parameters.Values, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Runs the statement, or several separated by semicolons.</summary>
    /// <returns>The number of rows changed.</returns>
    public long ExecuteUpdate() => IoMode.Result(Runner.UpdateAsync(_script, _parameters.Values, IoMode.Sync));

    /// <inheritdoc cref="ExecuteUpdate()"/>
    public Task<long> ExecuteUpdateAsync(CancellationToken cancellationToken = default) =>
        Runner.UpdateAsync(_script, _parameters.Values, IoMode.Async(cancellationToken)).AsTask();

    private void Set(int index, SqlValue value)
    {
        Runner.ThrowIfUnusable();
        _parameters.Set(index, value);
    }
}
