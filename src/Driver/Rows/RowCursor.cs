using System.Runtime.CompilerServices;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Rows;

/// <summary>
/// The position in a query's rows. Going forward only, it reads straight from the provider's reader, and stores
/// the unread rows only when something else needs the connection. Scrolling, it stores rows as far as it has been.
/// </summary>
internal sealed class RowCursor : IRowPosition, IConnectionUser
{
    private readonly ConnectionSession _session;
    private readonly RowReader _reader;
    private readonly RowFeed _feed;
    private readonly long _epoch;
    private SqlValue[]? _current;
    private SqlValue[]? _buffer;
    private object? _stamp;
    private RowChanges? _changes;
    private (FetchedRow Row, bool WasReadable)? _detachedFrom;
    private long _position;
    private bool _isAfterLast;

    public RowCursor(ConnectionSession session, RowReader reader, bool isScrollable, long maxRows)
    {
        _session = session;
        _reader = reader;
        _epoch = session.Epoch;
        _feed = new RowFeed(session, reader, maxRows, () => session.RemoveLive(this));
        IsScrollable = isScrollable;
        if (reader is not StoredRows)
            session.AddLive(this);
    }

    public bool IsScrollable { get; }

    /// <summary>How many rows a scrolling move fetches when it needs one.</summary>
    public int FetchSize { get; set; }

    /// <summary>The 1-based number of the current row, or 0 if there is none.</summary>
    public long Row => _isAfterLast ? 0 : _position;

    /// <summary>The number of the row whose values are read. That of a detached row is the one it was appended as, or 0.</summary>
    public long ShownRow => (IsDetached, IsScrollable) switch
    {
        (false, _) => Row,
        (true, true) => KnownCount,
        (true, false) => 0,
    };

    /// <summary>Whether there are values to read: those of a row that is not deleted, or of a detached one.</summary>
    public bool IsReadable { get; private set; }

    public bool IsDetached => _detachedFrom is not null;

    public RowState State { get; private set; }

    public object? Stamp => _stamp ?? _reader.Stamp;

    public long Visit { get; private set; }

    public bool IsFresh => _epoch == _session.Epoch;

    /// <summary>Whether values are made afresh by each read, so that the caller may keep an array.</summary>
    public bool IsLive => _current is null;

    /// <summary>The provider's reader, while it is on the current row.</summary>
    public RowReader? LiveReader => IsReadable && IsLive ? _reader : null;

    public bool IsAfterLast => _isAfterLast && KnownCount > 0 && !_feed.HasFailed;

    /// <summary>The rows that the statement changed, once it has been drained.</summary>
    public long RowsChanged => _reader.RowsChanged;

    private long KnownCount => _feed.Count + (_changes?.InsertedCount ?? 0);

    private RowChanges Changes => _changes ??= new RowChanges(_session.Spills);

    private SqlValue[] Buffer => _buffer ??= new SqlValue[_reader.Columns.Count];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SqlValue GetValue(int ordinal) => _current is null ? _reader.GetValue(ordinal) : _current[ordinal];

    /// <summary>A copy of the current row.</summary>
    public FetchedRow Snapshot() => new(_current is null ? _feed.Capture(new SqlValue[Buffer.Length]) : [.. _current], Stamp);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueTask<bool> NextAsync(IoMode io)
    {
        if (IsScrollable || _position < _feed.Count || _isAfterLast)
            return MoveByAsync(1, io);
        Leave();
        ValueTask<bool> read = _feed.ReadAsync(io);
        return read.IsCompletedSuccessfully ? new(ArriveLive(read.Result)) : FinishAsync(read);

        [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
        async ValueTask<bool> FinishAsync(ValueTask<bool> pending) => ArriveLive(await pending.ConfigureAwait(false));
    }

    public ValueTask<bool> MoveByAsync(long rows, IoMode io) =>
        MoveToAsync(long.CreateSaturating((Int128)(_isAfterLast ? KnownCount + 1 : _position) + rows), io);

    /// <summary>Moves to a row counted from the end, where -1 is the last and 0 is after it.</summary>
    public async ValueTask<bool> MoveFromEndAsync(long rows, IoMode io)
    {
        await _feed.StoreAsync(long.MaxValue, io, isOwnCall: true).ConfigureAwait(false);
        _feed.ThrowIfFailed();
        return await MoveToAsync(KnownCount + 1 + rows, io).ConfigureAwait(false);
    }

    public async ValueTask<bool> MoveToAsync(long number, IoMode io)
    {
        if (number > _feed.Count && _feed.IsLive)
            await _feed.StoreAsync(Math.Max(number, _feed.Count + FetchSize), io, isOwnCall: true).ConfigureAwait(false);
        Leave();
        (_position, _isAfterLast) = (Math.Clamp(number, 0, KnownCount), number > KnownCount);
        if (_isAfterLast)
            _feed.ThrowIfFailed();
        if (Row == 0)
            return false;
        RowState state = RowState.AsFetched;
        if (_changes?.TryLoad(_position, Buffer, out _stamp, out state) != true)
            _feed.Load(_position, Buffer);
        (_current, State, IsReadable) = (Buffer, state, !state.HasFlag(RowState.Deleted));
        return true;
    }

    /// <summary>Whether a row follows the position, which may take fetching it.</summary>
    public async ValueTask<bool> HasNextAsync(IoMode io)
    {
        if (_isAfterLast)
            return false;
        KeepCurrent();
        if (!IsScrollable && _position == _feed.Count)
            _feed.DropStore();
        await _feed.StoreAsync(_position + 1, io, isOwnCall: true).ConfigureAwait(false);
        if (KnownCount == _position)
            _feed.ThrowIfFailed();
        return KnownCount > _position;
    }

    /// <summary>Gives the first row of a cursor that has not moved, or null if there is none.</summary>
    public async ValueTask<SqlValue[]?> PeekFirstAsync(IoMode io)
    {
        if (!await HasNextAsync(io).ConfigureAwait(false))
            return null;

        var row = new SqlValue[_reader.Columns.Count];
        _feed.Load(1, row);
        return row;
    }

    /// <summary>Frees the connection.</summary>
    public ValueTask DrainAsync(IoMode io)
    {
        KeepCurrent();
        return _feed.StoreAsync(long.MaxValue, io, isOwnCall: false);
    }

    /// <summary>Gives the current row new values. With <paramref name="remembers"/> it has them on later visits too.</summary>
    public void Replace(FetchedRow row, RowState state, bool remembers = true)
    {
        if (IsScrollable && remembers)
            Changes.Set(_position, row, state);
        Show(row, !state.HasFlag(RowState.Deleted));
        State = state;
    }

    /// <summary>Adds an inserted row after the last, where a scrolling cursor can reach it. The query has been drained.</summary>
    public void Append(FetchedRow row)
    {
        if (!IsScrollable)
            return;
        Changes.Set(KnownCount + 1, row, RowState.Inserted);
        Changes.InsertedCount++;
    }

    /// <summary>Shows a row that is not one of the result's, until <see cref="Reattach"/> or a move.</summary>
    public void Detach(FetchedRow row)
    {
        KeepCurrent();
        _detachedFrom ??= (new FetchedRow(_current ?? Buffer, _stamp), IsReadable);
        Show(row, isReadable: true);
    }

    public void Reattach()
    {
        if (_detachedFrom is var (row, wasReadable))
            Show(row, wasReadable);
        _detachedFrom = null;
    }

    public void ThrowIfFailed() => _feed.ThrowIfFailed();

    public ValueTask CloseAsync(IoMode io)
    {
        Leave();
        _isAfterLast = true;
        _changes?.Dispose();
        return _feed.CloseAsync(io, reportsFailure: !_session.IsClosed);
    }

    private void Show(FetchedRow row, bool isReadable)
    {
        Visit++;
        (_current, _stamp, IsReadable) = (row.Values, row.Stamp, isReadable);
    }

    private void KeepCurrent()
    {
        if (_current is null && IsReadable)
            _current = _feed.Capture(Buffer);
    }

    private void Leave()
    {
        Visit++;
        IsReadable = false;
        if (_current is not null)
            (_current, _stamp, _detachedFrom, State) = (null, null, null, RowState.AsFetched);
    }

    private bool ArriveLive(bool hasRow)
    {
        if (hasRow)
        {
            _position++;
            IsReadable = true;
            return true;
        }

        _isAfterLast = true;
        _feed.ThrowIfFailed();
        return false;
    }
}
