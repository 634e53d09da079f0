using System.Data;
using System.Xml.Linq;
using LobDriver.Cursors;
using LobDriver.Lobs;
using LobDriver.Parameters;
using LobDriver.Providers;

namespace LobDriver;

/// <summary>
/// Gives columns of the current row or the insert row new values, for <see cref="ResultSet.UpdateRow"/> or <see cref="ResultSet.InsertRow"/>
/// to write. Each takes its value as the setter of the same type on <see cref="PreparedStatement"/> does.
/// </summary>
public static class ResultSetUpdaters
{
    /// <summary>Gives a column a new value.</summary>
    public static void UpdateBoolean(this ResultSet rows, ColumnKey column, bool value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateByte(this ResultSet rows, ColumnKey column, byte value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateInt16(this ResultSet rows, ColumnKey column, short value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateInt32(this ResultSet rows, ColumnKey column, int value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateInt64(this ResultSet rows, ColumnKey column, long value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateSingle(this ResultSet rows, ColumnKey column, float value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateDouble(this ResultSet rows, ColumnKey column, double value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateDecimal(this ResultSet rows, ColumnKey column, decimal value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateGuid(this ResultSet rows, ColumnKey column, Guid value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateDateOnly(this ResultSet rows, ColumnKey column, DateOnly value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateTimeOnly(this ResultSet rows, ColumnKey column, TimeOnly value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateDateTime(this ResultSet rows, ColumnKey column, DateTime value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateDateTimeOffset(this ResultSet rows, ColumnKey column, DateTimeOffset value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value.</summary>
    public static void UpdateTimeSpan(this ResultSet rows, ColumnKey column, TimeSpan value) => rows.Update(column, _ => SqlValue.From(value));

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateString(this ResultSet rows, ColumnKey column, string? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateBytes(this ResultSet rows, ColumnKey column, byte[]? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateUri(this ResultSet rows, ColumnKey column, Uri? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateXml(this ResultSet rows, ColumnKey column, XNode? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateArray(this ResultSet rows, ColumnKey column, Array? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateRowId(this ResultSet rows, ColumnKey column, RowId? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateBlob(this ResultSet rows, ColumnKey column, Blob? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateClob(this ResultSet rows, ColumnKey column, Clob? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateBfile(this ResultSet rows, ColumnKey column, Bfile? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Makes a foreign key, in all its columns, refer to a row. A text column gets the Ref's text, and null makes the column NULL.</summary>
    public static void UpdateRef(this ResultSet rows, ColumnKey column, Ref? value) =>
        IoMode.Result((rows ?? throw new ArgumentNullException(nameof(rows))).Refs.UpdateAsync(column, value, IoMode.Sync));

    /// <inheritdoc cref="UpdateRef"/>
    public static Task UpdateRefAsync(this ResultSet rows, ColumnKey column, Ref? value, CancellationToken cancellationToken = default) =>
        (rows ?? throw new ArgumentNullException(nameof(rows))).Refs.UpdateAsync(column, value, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Gives a column a new value, or NULL for null.</summary>
    public static void UpdateObject(this ResultSet rows, ColumnKey column, object? value) => rows.Update(column, host => ParameterValues.From(value, host));

    /// <summary>Gives a column a new value, converted to a type and for a decimal rounded to a scale.</summary>
    public static void UpdateObject(this ResultSet rows, ColumnKey column, object? value, DbType type, int? scale = null) =>
        rows.Update(column, host => ParameterValues.From(value, type, scale, $"column {rows.Result.Columns.Describe(rows.Result.Columns.Resolve(column))}", host));

    /// <summary>Sets a column to NULL.</summary>
    public static void UpdateNull(this ResultSet rows, ColumnKey column) => rows.Update(column, _ => default);

    /// <summary>Gives a national character column a new value, or NULL for null.</summary>
    public static void UpdateNClob(this ResultSet rows, ColumnKey column, Clob? value) => rows.Update(column, host => ParameterValues.From(value, national: true, host));

    /// <summary>Gives a column the rest of a stream, or that many bytes of it. It is read when the row is written.</summary>
    public static void UpdateBinaryStream(this ResultSet rows, ColumnKey column, Stream? stream, long? length = null) =>
        rows.Update(column, host => ParameterValues.From(stream, length, host));

    /// <inheritdoc cref="UpdateBinaryStream"/>
    public static void UpdateAsciiStream(this ResultSet rows, ColumnKey column, Stream? stream, long? length = null) =>
        rows.Update(column, host => ParameterValues.From(stream, length, host, isAscii: true));

    /// <summary>Gives a column the rest of a reader, or that many UTF-16 units of it. It is read when the row is written.</summary>
    public static void UpdateCharacterStream(this ResultSet rows, ColumnKey column, TextReader? reader, long? length = null) =>
        rows.Update(column, host => ParameterValues.From(reader, length, host));

    private static void Update(this ResultSet rows, ColumnKey column, Func<LobHost, SqlValue> value)
    {
        ArgumentNullException.ThrowIfNull(rows);
        OpenResult result = rows.Result;
        result.Editor(onInsertRow: null).Set(result.Columns.Resolve(column), value(result.Session));
    }
}
