using System.Collections;
using System.Collections.ObjectModel;
using System.Data;
using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Ado;

/// <summary>A command's reader. It passes each call to the provider's reader, or to the driver's if that has the rows.</summary>
internal sealed class LobDataReader : DbDataReader, IDbColumnSchemaGenerator, IConnectionUser
{
    public const string SnapshotReason = "the command's FetchMode is Snapshot";

    private readonly WrappedConnection _connection;
    private readonly ConnectionSession _session;
    private readonly CommandBehavior _behavior;
    private readonly SqlEffect? _laterEffect;
    private DbDataReader _rows;
    private IMovable? _column;
    private Task<bool>? _pendingRead;
    private bool _isOnRow;
    private bool _isClosed;

    /// <param name="connection">The connection.</param>
    /// <param name="rows">The reader to pass calls to.</param>
    /// <param name="behavior">What the caller asked for.</param>
    /// <param name="script">What the provider is running; null if the driver has the rows.</param>
    public LobDataReader(WrappedConnection connection, DbDataReader rows, CommandBehavior behavior, CommandScript? script)
    {
        (_connection, _session, _rows, _behavior) = (connection, connection.Session, rows, behavior);
        if (script is not null && !SharesConnection)
            _session.AddLive(this);
        else if (script is { Count: > 1, Effect: > SqlEffect.Reads } later)
            _laterEffect = later.Effect;
    }

    public bool IsProviders => _rows is not CommandResultsReader;

    public override int Depth => _rows.Depth;

    public override int FieldCount => _rows.FieldCount;

    public override int VisibleFieldCount => _rows.VisibleFieldCount;

    public override bool HasRows => _rows.HasRows;

    public override bool IsClosed => _isClosed || _rows.IsClosed;

    public override int RecordsAffected => _rows.RecordsAffected;

    private bool SharesConnection => _connection.Provider.Traits.ReadersShareConnection;

    public override object this[int ordinal] => _rows[ordinal];

    public override object this[string name] => _rows[name];

    public T Unwrap<T>()
        where T : class =>
        IsProviders ? AdoCalls.Unwrap<T>(_rows, this)
        : this as T ?? throw new InvalidOperationException("The provider has no reader for these rows: they moved to a spill for another command, or the command has large parameters or a FetchMode.");

    public override bool Read()
    {
        _column = null;
        _isOnRow = false;
        _isOnRow = _rows.Read();
        return _isOnRow;
    }

    public override Task<bool> ReadAsync(CancellationToken cancellationToken)
    {
        _column = null;
        Task<bool> read = _rows.ReadAsync(cancellationToken);
        if (read.IsCompletedSuccessfully)
            (_isOnRow, _pendingRead) = (read.Result, null);
        else
            (_isOnRow, _pendingRead) = (false, read);
        return read;
    }

    public override bool NextResult() => IoMode.Result(NextResultAsync(IoMode.Sync));

    public override Task<bool> NextResultAsync(CancellationToken cancellationToken) => NextResultAsync(IoMode.Async(cancellationToken)).AsTask();

    public override string GetName(int ordinal) => _rows.GetName(ordinal);

    public override int GetOrdinal(string name) => _rows.GetOrdinal(name);

    public override string GetDataTypeName(int ordinal) => _rows.GetDataTypeName(ordinal);

    [return: DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.PublicProperties)]
    public override Type GetFieldType(int ordinal) => _rows.GetFieldType(ordinal);

    [return: DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields | DynamicallyAccessedMemberTypes.PublicProperties)]
    public override Type GetProviderSpecificFieldType(int ordinal) => _rows.GetProviderSpecificFieldType(ordinal);

    public override bool IsDBNull(int ordinal) => _rows.IsDBNull(ordinal);

    public override Task<bool> IsDBNullAsync(int ordinal, CancellationToken cancellationToken) => _rows.IsDBNullAsync(ordinal, cancellationToken);

    public override object GetValue(int ordinal) => _rows.GetValue(ordinal);

    public override int GetValues(object[] values) => _rows.GetValues(values);

    public override object GetProviderSpecificValue(int ordinal) => _rows.GetProviderSpecificValue(ordinal);

    public override int GetProviderSpecificValues(object[] values) => _rows.GetProviderSpecificValues(values);

    public override T GetFieldValue<T>(int ordinal)
    {
        if (typeof(T).IsValueType)
            return _rows.GetFieldValue<T>(ordinal);
        return IsSnapshot<T>() ? IoMode.Result(SnapshotAsync<T>(ordinal, IoMode.Sync)) : Movable(_rows.GetFieldValue<T>(ordinal));
    }

    public override Task<T> GetFieldValueAsync<T>(int ordinal, CancellationToken cancellationToken)
    {
        if (IsSnapshot<T>())
            return SnapshotAsync<T>(ordinal, IoMode.Async(cancellationToken)).AsTask();
        Task<T> value = _rows.GetFieldValueAsync<T>(ordinal, cancellationToken);
        return IsStreamed<T>() ? MovableAsync(value) : value;
    }

    public override bool GetBoolean(int ordinal) => _rows.GetBoolean(ordinal);

    public override byte GetByte(int ordinal) => _rows.GetByte(ordinal);

    public override char GetChar(int ordinal) => _rows.GetChar(ordinal);

    public override short GetInt16(int ordinal) => _rows.GetInt16(ordinal);

    public override int GetInt32(int ordinal) => _rows.GetInt32(ordinal);

    public override long GetInt64(int ordinal) => _rows.GetInt64(ordinal);

    public override float GetFloat(int ordinal) => _rows.GetFloat(ordinal);

    public override double GetDouble(int ordinal) => _rows.GetDouble(ordinal);

    public override decimal GetDecimal(int ordinal) => _rows.GetDecimal(ordinal);

    public override DateTime GetDateTime(int ordinal) => _rows.GetDateTime(ordinal);

    public override Guid GetGuid(int ordinal) => _rows.GetGuid(ordinal);

    public override string GetString(int ordinal) => _rows.GetString(ordinal);

    public override Stream GetStream(int ordinal) => Movable(_rows.GetStream(ordinal));

    public override TextReader GetTextReader(int ordinal) => Movable(_rows.GetTextReader(ordinal));

    public override long GetBytes(int ordinal, long dataOffset, byte[]? buffer, int bufferOffset, int length) => _rows.GetBytes(ordinal, dataOffset, buffer, bufferOffset, length);

    public override long GetChars(int ordinal, long dataOffset, char[]? buffer, int bufferOffset, int length) => _rows.GetChars(ordinal, dataOffset, buffer, bufferOffset, length);

    public override IEnumerator GetEnumerator() => new DbEnumerator(this);

    public override DataTable? GetSchemaTable() => _rows.GetSchemaTable();

    public override Task<DataTable?> GetSchemaTableAsync(CancellationToken cancellationToken = default) => _rows.GetSchemaTableAsync(cancellationToken);

    public ReadOnlyCollection<DbColumn> GetColumnSchema() => _rows.GetColumnSchema();

    public override Task<ReadOnlyCollection<DbColumn>> GetColumnSchemaAsync(CancellationToken cancellationToken = default) => _rows.GetColumnSchemaAsync(cancellationToken);

    public override void Close() => IoMode.Result(EndAsync(disposes: false, IoMode.Sync));

    public override Task CloseAsync() => EndAsync(disposes: false, IoMode.Async(default)).AsTask();

    [SuppressMessage("Usage", "CA2215", Justification = "The base class would only close the reader again.")]
    public override ValueTask DisposeAsync() => EndAsync(disposes: true, IoMode.Async(default));

    async ValueTask IConnectionUser.DrainAsync(IoMode io)
    {
        if (_pendingRead is { IsCompleted: false })
            throw CallGate.Busy();
        if (!_rows.IsClosed && _column is not null)
            await MoveColumnAsync(_column, io.Uncancellable).ConfigureAwait(false);
        _session.RemoveLive(this);

        // A provider may use a closed reader's object again.
        if (_rows.IsClosed)
            _isClosed = true;
        else
            _rows = await ReaderDrain.RunAsync(_rows, _isOnRow || _pendingRead is { IsCompletedSuccessfully: true, Result: true }, _session, io.Uncancellable).ConfigureAwait(false);
    }

    // The provider closes its reader with its connection.
    ValueTask IConnectionUser.CloseAsync(IoMode io)
    {
        _session.RemoveLive(this);
        return default;
    }

    protected override DbDataReader GetDbDataReader(int ordinal) => _rows.GetData(ordinal);

    [SuppressMessage("Usage", "CA2215", Justification = "The base class would only close the reader again.")]
    protected override void Dispose(bool disposing)
    {
        if (disposing)
            IoMode.Result(EndAsync(disposes: true, IoMode.Sync));
    }

    private static bool IsStreamed<T>() => typeof(T) == typeof(Stream) || typeof(T) == typeof(TextReader);

    private bool IsSnapshot<T>() => (typeof(T) == typeof(Blob) || typeof(T) == typeof(Clob) || typeof(T) == typeof(Bfile)) && IsProviders;

    private async ValueTask<T> SnapshotAsync<T>(int ordinal, IoMode io) =>
        (T)await AdoCalls.AsProviderAsync(ReaderSnapshots.TakeAsync(_rows, ordinal, typeof(T), _behavior.HasFlag(CommandBehavior.SequentialAccess), _session, io)).ConfigureAwait(false);

    private T Movable<T>(T value)
    {
        if (!IsStreamed<T>() || SharesConnection || !IsProviders || value is null)
            return value;
        _column = value is Stream stream ? new MovableStream(stream) : new MovableTextReader((TextReader)(object)value);
        return (T)_column;
    }

    private async Task<T> MovableAsync<T>(Task<T> value) => Movable(await value.ConfigureAwait(false));

    private async ValueTask MoveColumnAsync(IMovable column, IoMode io)
    {
        _column = null;
        try
        {
            await column.MoveAsync(_session, io).ConfigureAwait(false);
        }
        catch (LobDriverException failure) when (failure.InnerException is ObjectDisposedException)
        {
            // The provider ended the stream when the caller went on to another column.
        }
    }

    private async ValueTask<bool> NextResultAsync(IoMode io)
    {
        (_column, _pendingRead, _isOnRow) = (null, null, false);
        await BeforeLaterStatementsAsync(io).ConfigureAwait(false);
        return io.IsAsync ? await _rows.NextResultAsync(io.CancellationToken).ConfigureAwait(false) : _rows.NextResult();
    }

    // A provider that runs each statement as its result is reached may find new buffered writes and open streams by then.
    private async ValueTask BeforeLaterStatementsAsync(IoMode io)
    {
        if (_laterEffect is { } effect && !IsClosed && !_session.IsClosed)
            await _connection.RunAdoAsync(effect, static () => new ValueTask<bool>(true), io).ConfigureAwait(false);
    }

    private async ValueTask EndAsync(bool disposes, IoMode io)
    {
        // The provider's object is open again if it serves a later command.
        if (_isClosed && !_rows.IsClosed)
            return;
        bool closesConnection = !IsClosed && _behavior.HasFlag(CommandBehavior.CloseConnection);
        await BeforeLaterStatementsAsync(io).ConfigureAwait(false);
        _isClosed = true;
        _session.RemoveLive(this);
        try
        {
            // The session must let go of the connection before the provider's reader hands it to a pool.
            if (closesConnection && SharesConnection && IsProviders)
                await _connection.EndSessionAsync(io).ConfigureAwait(false);
            if (disposes)
                await io.DisposeAsync(_rows).ConfigureAwait(false);
            else if (io.IsAsync)
                await _rows.CloseAsync().ConfigureAwait(false);
            else
                _rows.Close();
        }
        finally
        {
            if (closesConnection)
                await _connection.CloseAsync(io).ConfigureAwait(false);
        }
    }
}
