using System.Collections;
using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using LobDriver.Cursors;
using LobDriver.Providers;

namespace LobDriver.Ado;

/// <summary>A result set as a data reader: 0-based, with NULL as an error for typed getters. It owns the result set.</summary>
internal class ResultSetDataReader(OpenResult first) : DbDataReader, IDbColumnSchemaGenerator
{
    private (long Visit, int Ordinal, Lob? Lob) _pieces;
    private bool _hadRow = first.Cursor.Row > 0;
    private bool _isPastResult;

    public override int Depth => 0;

    public override int FieldCount => Rows.Columns.Count;

    public override bool HasRows => _hadRow || IoMode.Result(Rows.IsBeforeFirstAsync(IoMode.Sync)) || Rows.Cursor.IsAfterLast;

    public override bool IsClosed => Rows.IsClosed;

    public override int RecordsAffected => -1;

    protected OpenResult Rows { get; private set; } = first;

    public override object this[int ordinal] => GetValue(ordinal);

    public override object this[string name] => GetValue(GetOrdinal(name));

    public override bool Read() => IoMode.Result(ReadAsync(IoMode.Sync));

    public override Task<bool> ReadAsync(CancellationToken cancellationToken) => ReadAsync(IoMode.Async(cancellationToken)).AsTask();

    public override bool NextResult()
    {
        _isPastResult = true;
        return false;
    }

    public override string GetName(int ordinal) => Rows.Columns.Label(Rows.Columns.Resolve(ordinal + 1));

    public override int GetOrdinal(string name) => Rows.Columns.Resolve(name);

    public override string GetDataTypeName(int ordinal) => Rows.MetaData.GetColumn(ordinal + 1).Type.Name;

    [UnconditionalSuppressMessage("Trimming", "IL2073", Justification = "Only a DataTable reflects on the type, and only if it is an INullable.")]
    [return: DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.PublicProperties)]
    public override Type GetFieldType(int ordinal) => Rows.MetaData.GetColumn(ordinal + 1).Type.ClrType;

    public override bool IsDBNull(int ordinal) => Rows.Values.IsNull(ordinal + 1);

    public override object GetValue(int ordinal) => GetFieldValue<object>(ordinal);

    public override int GetValues(object[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        int count = Math.Min(values.Length, FieldCount);
        for (int i = 0; i < count; i++)
            values[i] = GetValue(i);
        return count;
    }

    public override T GetFieldValue<T>(int ordinal) => IoMode.Result(GetAsync<T>(ordinal, IoMode.Sync));

    public override Task<T> GetFieldValueAsync<T>(int ordinal, CancellationToken cancellationToken) => GetAsync<T>(ordinal, IoMode.Async(cancellationToken)).AsTask();

    public virtual async ValueTask<T> GetAsync<T>(int ordinal, IoMode io) => NotNull(await Rows.Values.GetAsync<T>(ordinal + 1, io).ConfigureAwait(false), ordinal);

    public override bool GetBoolean(int ordinal) => GetFieldValue<bool>(ordinal);

    public override byte GetByte(int ordinal) => GetFieldValue<byte>(ordinal);

    public override char GetChar(int ordinal) => GetFieldValue<char>(ordinal);

    public override short GetInt16(int ordinal) => GetFieldValue<short>(ordinal);

    public override int GetInt32(int ordinal) => GetFieldValue<int>(ordinal);

    public override long GetInt64(int ordinal) => GetFieldValue<long>(ordinal);

    public override float GetFloat(int ordinal) => GetFieldValue<float>(ordinal);

    public override double GetDouble(int ordinal) => GetFieldValue<double>(ordinal);

    public override decimal GetDecimal(int ordinal) => GetFieldValue<decimal>(ordinal);

    public override DateTime GetDateTime(int ordinal) => GetFieldValue<DateTime>(ordinal);

    public override Guid GetGuid(int ordinal) => GetFieldValue<Guid>(ordinal);

    public override string GetString(int ordinal) => GetFieldValue<string>(ordinal);

    public override Stream GetStream(int ordinal) => GetFieldValue<Stream>(ordinal);

    public override TextReader GetTextReader(int ordinal) => GetFieldValue<TextReader>(ordinal);

    public override long GetBytes(int ordinal, long dataOffset, byte[]? buffer, int bufferOffset, int length) =>
        buffer is null ? LobAt<Blob>(ordinal).GetLength() : LobAt<Blob>(ordinal).Read(dataOffset + 1, buffer.AsSpan(bufferOffset, length));

    public override long GetChars(int ordinal, long dataOffset, char[]? buffer, int bufferOffset, int length) =>
        buffer is null ? LobAt<Clob>(ordinal).GetLength() : LobAt<Clob>(ordinal).Read(dataOffset + 1, buffer.AsSpan(bufferOffset, length));

    public override IEnumerator GetEnumerator() => new DbEnumerator(this);

    public virtual ReadOnlyCollection<DbColumn> GetColumnSchema() => new([.. Rows.MetaData.Columns.Select((column, ordinal) => new SchemaColumn(column, ordinal))]);

    [UnconditionalSuppressMessage("Trimming", "IL2077", Justification = "A DataColumn reflects only on an INullable, and these types are none.")]
    public override DataTable GetSchemaTable()
    {
        (string Name, Type Type)[] facts =
        [
            (SchemaTableColumn.ColumnName, typeof(string)), (SchemaTableColumn.ColumnOrdinal, typeof(int)), (SchemaTableColumn.ColumnSize, typeof(int)),
            (SchemaTableColumn.NumericPrecision, typeof(int)), (SchemaTableColumn.NumericScale, typeof(int)), (SchemaTableColumn.DataType, typeof(Type)),
            (nameof(DbColumn.DataTypeName), typeof(string)), (SchemaTableColumn.AllowDBNull, typeof(bool)), (SchemaTableColumn.BaseColumnName, typeof(string)),
            (SchemaTableColumn.BaseTableName, typeof(string)), (SchemaTableColumn.BaseSchemaName, typeof(string)),
        ];
        var table = new DataTable("SchemaTable");
        foreach ((string name, Type type) in facts)
            table.Columns.Add(name, type);
        foreach (DbColumn column in GetColumnSchema())
            table.Rows.Add(Array.ConvertAll(facts, fact => column[fact.Name] ?? DBNull.Value));
        return table;
    }

    public override void Close() => IoMode.Result(CloseAsync(IoMode.Sync));

    public override Task CloseAsync() => CloseAsync(IoMode.Async(default)).AsTask();

    public override async ValueTask DisposeAsync()
    {
        await CloseAsync().ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    public virtual async ValueTask<bool> ReadAsync(IoMode io)
    {
        while (!_isPastResult && await Rows.NextAsync(io).ConfigureAwait(false))
        {
            if (Rows.IsOnDeletedRow)
                continue;
            _hadRow = true;
            return true;
        }

        return false;
    }

    /// <summary>Goes on to other rows.</summary>
    protected void Show(OpenResult rows) => (Rows, _hadRow, _pieces) = (rows, false, default);

    protected virtual ValueTask CloseAsync(IoMode io)
    {
        _pieces.Lob?.Dispose();
        return Rows.DisposeAsync(io);
    }

    private T NotNull<T>(T? value, int ordinal)
    {
        if (!Rows.Values.WasNull || Nullable.GetUnderlyingType(typeof(T)) is not null)
            return value!;
        return DBNull.Value is T missing ? missing : throw new InvalidCastException($"Column '{GetName(ordinal)}' is NULL. Check IsDBNull first.");
    }

    // One locator serves all the pieces of a value, so that it can keep its place.
    private TLob LobAt<TLob>(int ordinal)
        where TLob : Lob
    {
        if (_pieces.Lob is TLob same && _pieces.Ordinal == ordinal && _pieces.Visit == Rows.Cursor.Visit)
            return same;
        _pieces.Lob?.Dispose();
        TLob lob = GetFieldValue<TLob>(ordinal);
        _pieces = (Rows.Cursor.Visit, ordinal, lob);
        return lob;
    }

    private sealed class SchemaColumn : DbColumn
    {
        public SchemaColumn(ColumnMetaData column, int ordinal)
        {
            (ColumnName, ColumnOrdinal, ColumnSize) = (column.Label, ordinal, -1);
            (DataType, DataTypeName, NumericPrecision, NumericScale) = (column.Type.ClrType, column.Type.Name, column.Type.Precision, column.Type.Scale);
            (BaseColumnName, BaseTableName, BaseSchemaName, IsAutoIncrement) = (column.ColumnName, column.TableName, column.SchemaName, column.IsAutoIncrement);

            // An outer join gives NULL in any column.
            AllowDBNull = true;
        }
    }
}
