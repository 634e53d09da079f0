using LobDriver.Lobs;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver;

/// <summary>
/// The rows of a query. Columns go by 1-based index or by label, and may be read in any order.
/// It stays readable while other commands run on the connection, and after a commit or rollback.
/// </summary>
/// <remarks>It shares the connection's rule of one caller at a time.</remarks>
public sealed class ResultSet : IDisposable, IAsyncDisposable
{
    private static readonly Task<bool> Moved = Task.FromResult(true);

    private readonly ConnectionSession _session;
    private readonly ColumnMap _columns;
    private readonly RowValues _values;

    internal ResultSet(ConnectionSession session, QueryPlan plan, RowReader reader)
    {
        _session = session;
        _columns = new ColumnMap(plan, reader.Columns);
        Cursor = new RowCursor(session, reader);
        _values = new RowValues(session, Cursor, _columns, new RowLobs(session, Cursor, _columns, reader.Stamp));
    }

    /// <summary>The number of columns.</summary>
    public int ColumnCount => _columns.Count;

    /// <summary>The 1-based number of the current row, or 0 if there is none.</summary>
    public long Row => Cursor.Row;

    /// <summary>Whether the column last read was SQL NULL.</summary>
    public bool WasNull => _values.WasNull;

    /// <summary>Whether the result set, its statement or its connection has been closed.</summary>
    public bool IsClosed => _values.IsClosed || _session.IsClosed;

    internal RowCursor Cursor { get; }

    /// <summary>Moves to the next row, and says whether there is one.</summary>
    public bool Next()
    {
        _values.ThrowIfClosed();
        using CallGate.Pass pass = _session.Gate.Enter();
        return IoMode.Result(Cursor.NextAsync(IoMode.Sync));
    }

    /// <inheritdoc cref="Next"/>
    public Task<bool> NextAsync(CancellationToken cancellationToken = default)
    {
        _values.ThrowIfClosed();
        if (cancellationToken.IsCancellationRequested)
            return Task.FromCanceled<bool>(cancellationToken);
        CallGate.Pass pass = _session.Gate.Enter();
        ValueTask<bool> move = Cursor.NextAsync(IoMode.Async(cancellationToken));
        if (!move.IsCompletedSuccessfully)
            return FinishAsync(move, pass);
        pass.Dispose();
        return move.Result ? Moved : Task.FromResult(false);

        static async Task<bool> FinishAsync(ValueTask<bool> move, CallGate.Pass pass)
        {
            using (pass)
                return await move.ConfigureAwait(false);
        }
    }

    /// <summary>Gives a column's alias or name.</summary>
    public string GetColumnLabel(int column) => _columns.Label(_columns.Resolve(column));

    /// <summary>Gives the 1-based index of the first column with a label, in any letter case.</summary>
    public int FindColumn(string label) => _columns.Resolve(label) + 1;

    /// <summary>Reads a boolean; false for NULL.</summary>
    public bool GetBoolean(ColumnKey column) => _values.GetScalar<bool>(column);

    /// <summary>Reads a 32-bit integer; 0 for NULL.</summary>
    public int GetInt32(ColumnKey column) => _values.GetScalar<int>(column);

    /// <summary>Reads a 64-bit integer; 0 for NULL.</summary>
    public long GetInt64(ColumnKey column) => _values.GetScalar<long>(column);

    /// <summary>Reads a double; 0 for NULL.</summary>
    public double GetDouble(ColumnKey column) => _values.GetScalar<double>(column);

    /// <summary>Reads a decimal; 0 for NULL.</summary>
    public decimal GetDecimal(ColumnKey column) => _values.GetScalar<decimal>(column);

    /// <summary>Reads a value as text; null for NULL. A lazy column is fetched whole.</summary>
    public string? GetString(ColumnKey column) => _values.GetString(column);

    /// <inheritdoc cref="GetString(ColumnKey)"/>
    public Task<string?> GetStringAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<string>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads bytes; null for NULL. A lazy column is fetched whole.</summary>
    public byte[]? GetBytes(ColumnKey column) => IoMode.Result(_values.GetAsync<byte[]>(column, IoMode.Sync));

    /// <inheritdoc cref="GetBytes(ColumnKey)"/>
    public Task<byte[]?> GetBytesAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<byte[]>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads a value as the type that fits it best; null for NULL.</summary>
    public object? GetObject(ColumnKey column) => IoMode.Result(_values.GetAsync<object>(column, IoMode.Sync));

    /// <inheritdoc cref="GetObject(ColumnKey)"/>
    public Task<object?> GetObjectAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<object>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a locator, which outlives this result set; null for NULL. Where no row is provable it is a read-only snapshot.</summary>
    public Blob? GetBlob(ColumnKey column) => IoMode.Result(_values.GetBlobAsync(column, IoMode.Sync));

    /// <inheritdoc cref="GetBlob(ColumnKey)"/>
    public Task<Blob?> GetBlobAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetBlobAsync(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a seekable stream over a binary value, which outlives this result set; null for NULL.</summary>
    public Stream? GetBinaryStream(ColumnKey column) => IoMode.Result(_values.GetAsync<Stream>(column, IoMode.Sync));

    /// <inheritdoc cref="GetBinaryStream(ColumnKey)"/>
    public Task<Stream?> GetBinaryStreamAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<Stream>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="GetBlob"/>
    public Clob? GetClob(ColumnKey column) => IoMode.Result(_values.GetAsync<Clob>(column, IoMode.Sync));

    /// <inheritdoc cref="GetClob(ColumnKey)"/>
    public Task<Clob?> GetClobAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<Clob>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>The same as <see cref="GetClob"/>, since every Clob holds all of Unicode.</summary>
    public Clob? GetNClob(ColumnKey column) => IoMode.Result(_values.GetAsync<Clob>(column, IoMode.Sync));

    /// <inheritdoc cref="GetNClob(ColumnKey)"/>
    public Task<Clob?> GetNClobAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<Clob>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a reader over a text, which outlives this result set; null for NULL.</summary>
    public TextReader? GetCharacterStream(ColumnKey column) => IoMode.Result(_values.GetAsync<TextReader>(column, IoMode.Sync));

    /// <inheritdoc cref="GetCharacterStream(ColumnKey)"/>
    public Task<TextReader?> GetCharacterStreamAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<TextReader>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a stream with one byte for each character of an ASCII text; null for NULL.</summary>
    public Stream? GetAsciiStream(ColumnKey column) => IoMode.Result(_values.GetAsciiStreamAsync(column, IoMode.Sync));

    /// <inheritdoc cref="GetAsciiStream(ColumnKey)"/>
    public Task<Stream?> GetAsciiStreamAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsciiStreamAsync(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives the locator of the file that a column names; null for NULL.</summary>
    public Bfile? GetBfile(ColumnKey column) => IoMode.Result(_values.GetAsync<Bfile>(column, IoMode.Sync));

    /// <inheritdoc cref="GetBfile(ColumnKey)"/>
    public Task<Bfile?> GetBfileAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<Bfile>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads a value as any supported type; the type's default for NULL.</summary>
    public T? Get<T>(ColumnKey column) => IoMode.Result(_values.GetAsync<T>(column, IoMode.Sync));

    /// <inheritdoc cref="Get{T}"/>
    public Task<T?> GetAsync<T>(ColumnKey column, CancellationToken cancellationToken = default) => _values.GetAsync<T>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Closes the result set. Its locators and streams live on.</summary>
    public void Dispose() => IoMode.Result(DisposeAsync(IoMode.Sync));

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => DisposeAsync(IoMode.Async(default));

    /// <summary>Closes the result set, for a caller that holds the gate.</summary>
    internal ValueTask CloseAsync(IoMode io)
    {
        _values.IsClosed = true;
        return Cursor.CloseAsync(io);
    }

    private ValueTask DisposeAsync(IoMode io) => _values.IsClosed ? default : _session.IsClosed ? CloseAsync(io) : _session.RunAsync(() => CloseAsync(io), io);
}
