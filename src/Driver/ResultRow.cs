using System.Xml.Linq;
using LobDriver.Cursors;
using LobDriver.Metadata;
using LobDriver.Providers;
using LobDriver.Values;

namespace LobDriver;

/// <summary>
/// The current row of a <see cref="ResultSet"/>. Columns go by 1-based index or by label, and may be read in any order.
/// NULL gives null, or a value type's default with <see cref="WasNull"/> set. A value that does not fit is an error that names the column.
/// </summary>
/// <remarks>It shares the connection's rule of one caller at a time.</remarks>
public abstract class ResultRow
{
    private readonly RowValues _values;

    private protected ResultRow(OpenResult result)
    {
        Result = result;
        _values = result.Values;
    }

    /// <summary>The number of columns.</summary>
    public int ColumnCount => Result.Columns.Count;

    /// <summary>Whether the column last read was SQL NULL.</summary>
    public bool WasNull => _values.WasNull;

    internal OpenResult Result { get; }

    internal RowRefs Refs => field ??= new RowRefs(Result);

    /// <summary>Gives a column's alias or name.</summary>
    public string GetColumnLabel(int column) => Result.Columns.Label(Result.Columns.Resolve(column));

    /// <summary>Gives the 1-based index of the first column with a label, in any letter case. The label may be <c>table.column</c>.</summary>
    public int FindColumn(string label) => Result.Columns.Resolve(label) + 1;

    /// <summary>Whether a column is NULL. Nothing is fetched.</summary>
    public bool IsNull(ColumnKey column) => _values.IsNull(column);

    /// <summary>Reads a column as <see cref="bool"/>.</summary>
    public bool GetBoolean(ColumnKey column) => _values.GetScalar<bool>(column);

    /// <summary>Reads a column as <see cref="byte"/>.</summary>
    public byte GetByte(ColumnKey column) => _values.GetScalar<byte>(column);

    /// <summary>Reads a column as <see cref="short"/>.</summary>
    public short GetInt16(ColumnKey column) => _values.GetScalar<short>(column);

    /// <summary>Reads a column as <see cref="int"/>.</summary>
    public int GetInt32(ColumnKey column) => _values.GetInt32(column);

    /// <summary>Reads a column as <see cref="long"/>.</summary>
    public long GetInt64(ColumnKey column) => _values.GetInt64(column);

    /// <summary>Reads a column as <see cref="float"/>.</summary>
    public float GetSingle(ColumnKey column) => _values.GetScalar<float>(column);

    /// <summary>Reads a column as <see cref="double"/>.</summary>
    public double GetDouble(ColumnKey column) => _values.GetDouble(column);

    /// <summary>Reads a column as <see cref="decimal"/>.</summary>
    public decimal GetDecimal(ColumnKey column) => _values.GetScalar<decimal>(column);

    /// <summary>Reads a column as <see cref="Guid"/>.</summary>
    public Guid GetGuid(ColumnKey column) => _values.GetScalar<Guid>(column);

    /// <summary>Reads a column as <see cref="DateOnly"/>. Of a timestamp, it is the date part.</summary>
    public DateOnly GetDateOnly(ColumnKey column) => _values.GetScalar<DateOnly>(column);

    /// <summary>Reads a column as <see cref="TimeOnly"/>. Of a timestamp, it is the time part.</summary>
    public TimeOnly GetTimeOnly(ColumnKey column) => _values.GetScalar<TimeOnly>(column);

    /// <summary>Reads a column as <see cref="DateTime"/>. A value that has a time zone comes in UTC.</summary>
    public DateTime GetDateTime(ColumnKey column) => _values.GetScalar<DateTime>(column);

    /// <summary>Reads a column as <see cref="DateTimeOffset"/>. A value without a time zone is taken to be in UTC.</summary>
    public DateTimeOffset GetDateTimeOffset(ColumnKey column) => _values.GetScalar<DateTimeOffset>(column);

    /// <summary>Reads a column as <see cref="TimeSpan"/>.</summary>
    public TimeSpan GetTimeSpan(ColumnKey column) => _values.GetScalar<TimeSpan>(column);

    /// <summary>Reads a moment as it is in a time zone. A value without a zone is taken to be in that one.</summary>
    public DateTimeOffset GetDateTimeOffset(ColumnKey column, TimeZoneInfo zone)
    {
        ArgumentNullException.ThrowIfNull(zone);
        return IoMode.Result(_values.GetAsync(column, IoMode.Sync, value => TimeConversions.ToDateTimeOffset(value, zone)));
    }

    /// <summary>Reads text as an absolute or relative URI.</summary>
    public Uri? GetUri(ColumnKey column) => Get<Uri>(column);

    /// <summary>Reads a column such as <c>rowid</c> or <c>ctid</c>.</summary>
    public RowId? GetRowId(ColumnKey column) => Get<RowId?>(column);

    /// <summary>Reads an array, or a JSON array in text, converting each element.</summary>
    public T[]? GetArray<T>(ColumnKey column) => IoMode.Result(_values.GetAsync(column, IoMode.Sync, StructureConversions.ToArray<T>));

    /// <inheritdoc cref="GetArray{T}(ColumnKey)"/>
    public Task<T[]?> GetArrayAsync<T>(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync(column, IoMode.Async(cancellationToken), StructureConversions.ToArray<T>).AsTask();

    /// <summary>Reads a value as text, even a number too wide for <see cref="decimal"/>. A lazy column is fetched whole.</summary>
    public string? GetString(ColumnKey column) => _values.GetString(column);

    /// <inheritdoc cref="GetString(ColumnKey)"/>
    public Task<string?> GetStringAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<string>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads bytes. A lazy column is fetched whole.</summary>
    public byte[]? GetBytes(ColumnKey column) => IoMode.Result(_values.GetAsync<byte[]>(column, IoMode.Sync));

    /// <inheritdoc cref="GetBytes(ColumnKey)"/>
    public Task<byte[]?> GetBytesAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<byte[]>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Parses XML. A document type definition is refused.</summary>
    public XDocument? GetXml(ColumnKey column) => IoMode.Result(_values.GetAsync<XDocument>(column, IoMode.Sync));

    /// <inheritdoc cref="GetXml(ColumnKey)"/>
    public Task<XDocument?> GetXmlAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<XDocument>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads a value as the type that fits it best.</summary>
    public object? GetObject(ColumnKey column) => IoMode.Result(_values.GetAsync<object>(column, IoMode.Sync));

    /// <inheritdoc cref="GetObject(ColumnKey)"/>
    public Task<object?> GetObjectAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<object>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads a value as a type known only at run time.</summary>
    public object? GetObject(ColumnKey column, Type type) => IoMode.Result(GetObjectAsync(column, type, IoMode.Sync));

    /// <inheritdoc cref="GetObject(ColumnKey, Type)"/>
    public Task<object?> GetObjectAsync(ColumnKey column, Type type, CancellationToken cancellationToken = default) =>
        GetObjectAsync(column, type, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a locator, which outlives the result set. Where no row is provable it is a read-only snapshot.</summary>
    public Blob? GetBlob(ColumnKey column) => IoMode.Result(_values.GetBlobAsync(column, IoMode.Sync));

    /// <inheritdoc cref="GetBlob(ColumnKey)"/>
    public Task<Blob?> GetBlobAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetBlobAsync(column, IoMode.Async(cancellationToken)).AsTask();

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

    /// <summary>Gives the locator of the file that a column names.</summary>
    public Bfile? GetBfile(ColumnKey column) => IoMode.Result(_values.GetAsync<Bfile>(column, IoMode.Sync));

    /// <inheritdoc cref="GetBfile(ColumnKey)"/>
    public Task<Bfile?> GetBfileAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<Bfile>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a pointer to the row that a foreign-key column, a native REF or a Ref's text refers to. A key of several columns needs them all selected.</summary>
    public Ref? GetRef(ColumnKey column) => IoMode.Result(Refs.GetAsync(column, IoMode.Sync));

    /// <inheritdoc cref="GetRef(ColumnKey)"/>
    public Task<Ref?> GetRefAsync(ColumnKey column, CancellationToken cancellationToken = default) => Refs.GetAsync(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a pointer to the current row, whose primary key must be selected. In a join a column says which table's, and null means that an outer join found none.</summary>
    public Ref? GetRowRef(ColumnKey? column = null) => IoMode.Result(Refs.GetOwnAsync(column, IoMode.Sync));

    /// <inheritdoc cref="GetRowRef"/>
    public Task<Ref?> GetRowRefAsync(ColumnKey? column = null, CancellationToken cancellationToken = default) =>
        Refs.GetOwnAsync(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a seekable stream over a binary value, which outlives the result set.</summary>
    public Stream? GetBinaryStream(ColumnKey column) => IoMode.Result(_values.GetAsync<Stream>(column, IoMode.Sync));

    /// <inheritdoc cref="GetBinaryStream(ColumnKey)"/>
    public Task<Stream?> GetBinaryStreamAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<Stream>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a reader over a text, which outlives the result set.</summary>
    public TextReader? GetCharacterStream(ColumnKey column) => IoMode.Result(_values.GetAsync<TextReader>(column, IoMode.Sync));

    /// <inheritdoc cref="GetCharacterStream(ColumnKey)"/>
    public Task<TextReader?> GetCharacterStreamAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsync<TextReader>(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens a stream with one byte for each character of an ASCII text.</summary>
    public Stream? GetAsciiStream(ColumnKey column) => IoMode.Result(_values.GetAsciiStreamAsync(column, IoMode.Sync));

    /// <inheritdoc cref="GetAsciiStream(ColumnKey)"/>
    public Task<Stream?> GetAsciiStreamAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        _values.GetAsciiStreamAsync(column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Opens the cursor that a column stands for, inside the transaction that made it. It closes with the result set.</summary>
    public ResultSet? GetCursor(ColumnKey column) => IoMode.Result(ResultSet.OpenNestedAsync(Result, column, IoMode.Sync));

    /// <inheritdoc cref="GetCursor(ColumnKey)"/>
    public Task<ResultSet?> GetCursorAsync(ColumnKey column, CancellationToken cancellationToken = default) =>
        ResultSet.OpenNestedAsync(Result, column, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads a value as any supported type, including nullable ones and enums.</summary>
    public T? Get<T>(ColumnKey column) => IoMode.Result(GetAsync<T>(column, IoMode.Sync));

    /// <inheritdoc cref="Get{T}"/>
    public Task<T?> GetAsync<T>(ColumnKey column, CancellationToken cancellationToken = default) => GetAsync<T>(column, IoMode.Async(cancellationToken)).AsTask();

    internal async ValueTask<object?> GetObjectAsync(ColumnKey column, Type type, IoMode io)
    {
        ArgumentNullException.ThrowIfNull(type);
        return type == typeof(Ref) ? await Refs.GetAsync(column, io).ConfigureAwait(false) : await _values.GetObjectAsync(column, type, io).ConfigureAwait(false);
    }

    private ValueTask<T?> GetAsync<T>(ColumnKey column, IoMode io) =>
        typeof(T) == typeof(Ref) ? (ValueTask<T?>)(object)Refs.GetAsync(column, io).Preserve() : _values.GetAsync<T>(column, io);
}
