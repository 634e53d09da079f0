using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using LobDriver.Lobs;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Rows;

/// <summary>
/// Moves through a query's rows. It streams from the provider's reader, and moves the unread rows
/// into a store only when something else needs the connection.
/// </summary>
internal sealed class RowCursor : IRowPosition
{
    private readonly ConnectionSession _session;
    private readonly int _width;
    private readonly long _epoch;
    private RowReader? _reader;
    private RowStore? _store;
    private SqlValue[]? _current;
    private long _nextStored;
    private ExceptionDispatchInfo? _failure;

    public RowCursor(ConnectionSession session, RowReader reader)
    {
        _session = session;
        _reader = reader;
        _epoch = session.Epoch;
        _width = reader.Columns.Count;
        session.AddLive(this);
    }

    /// <summary>The 1-based number of the current row, or 0 if there is none.</summary>
    public long Row { get; private set; }

    public long Visit { get; private set; }

    public bool IsFresh => _epoch == _session.Epoch;

    /// <summary>Whether values are made afresh by each read, so that the caller may keep an array.</summary>
    public bool IsLive => _current is null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SqlValue GetValue(int ordinal) => _current is null ? _reader!.GetValue(ordinal) : _current[ordinal];

    public ValueTask<bool> NextAsync(IoMode io)
    {
        Visit++;
        if (_current is not null || _reader is null)
            return NextStoredAsync(io);
        ValueTask<bool> read;
        try
        {
            read = _reader.ReadAsync(io);
        }
        catch (Exception exception)
        {
            read = ValueTask.FromException<bool>(exception);
        }

        if (!read.IsCompletedSuccessfully)
            return FinishReadAsync(read, io);
        if (!read.Result)
            return FinishReadAsync(new(false), io);
        Row++;
        return new(true);
    }

    /// <summary>Frees the connection. A failure of the query is kept for the move that reaches it.</summary>
    public async ValueTask DrainAsync(IoMode io)
    {
        _current ??= Row > 0 ? Capture(new SqlValue[_width]) : new SqlValue[_width];
        _store ??= new RowStore(_session.Spills);
        var row = new SqlValue[_width];
        while (_reader is not null)
        {
            // The token is someone else's, so it must stop the draining and not this query.
            io.ThrowIfCancelled();
            try
            {
                if (await _reader.ReadAsync(io.Uncancellable).ConfigureAwait(false))
                    _store.Add(Capture(row));
                else
                    await CloseReaderAsync(io).ConfigureAwait(false);
            }
            catch (Exception exception)
            {
                await FailAsync(exception, io).ConfigureAwait(false);
            }
        }
    }

    public void ThrowIfFailed() => _failure?.Throw();

    public async ValueTask CloseAsync(IoMode io)
    {
        Visit++;
        Row = 0;
        _store?.Dispose();
        _store = null;
        try
        {
            await CloseReaderAsync(io).ConfigureAwait(false);
        }
        catch (Exception exception) when (_session.IsClosed && _session.Translate(exception) is not null)
        {
            // The connection is closing, and no one is left to hear that an unread row failed.
        }
    }

    private async ValueTask<bool> FinishReadAsync(ValueTask<bool> read, IoMode io)
    {
        try
        {
            if (await read.ConfigureAwait(false))
            {
                Row++;
                return true;
            }

            await CloseReaderAsync(io).ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            await FailAsync(exception, io).ConfigureAwait(false);
        }

        return End();
    }

    private async ValueTask<bool> NextStoredAsync(IoMode io)
    {
        if (_reader is not null)
            await DrainAsync(io).ConfigureAwait(false);
        if (_store is null || _nextStored == _store.Count)
            return End();
        _store.Read(_nextStored++, _current!);
        Row++;
        return true;
    }

    private bool End()
    {
        Row = 0;
        _store?.Dispose();
        _store = null;
        ThrowIfFailed();
        return false;
    }

    private SqlValue[] Capture(SqlValue[] row)
    {
        for (int i = 0; i < row.Length; i++)
            row[i] = _reader!.GetValue(i);
        return row;
    }

    private async ValueTask FailAsync(Exception exception, IoMode io)
    {
        _failure = ExceptionDispatchInfo.Capture(_session.Translate(exception) ?? exception);
        try
        {
            await CloseReaderAsync(io).ConfigureAwait(false);
        }
        catch (Exception second) when (_session.Translate(second) is not null)
        {
            // The first failure is the cause.
        }
    }

    private ValueTask CloseReaderAsync(IoMode io)
    {
        RowReader? reader = _reader;
        _reader = null;
        _session.RemoveLive(this);
        return reader?.CloseAsync(io.Uncancellable) ?? default;
    }
}
