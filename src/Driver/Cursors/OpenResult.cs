using LobDriver.Editing;
using LobDriver.Lobs;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver.Cursors;

/// <summary>The parts of a result set, and the rules for entering them.</summary>
internal sealed class OpenResult : IOpenRows
{
    private readonly Interrupter _interrupter;
    private readonly RowEditor? _editor;
    private List<OpenResult>? _nested;

    public OpenResult(ConnectionSession session, QueryPlan plan, RowReader reader, ResultOptions options, Interrupter interrupter, ReadOnlySpan<SqlValue> parameters)
    {
        Session = session;
        Options = options;
        _interrupter = interrupter;
        Columns = new ColumnMap(plan, reader.Columns);
        Cursor = new RowCursor(session, reader, options.Type != ResultSetType.ForwardOnly, options.MaxRows) { FetchSize = options.FetchSize };
        RowIdentities? identities = plan.BaseRow is null ? null : new(session, Cursor);
        _editor = plan.BaseRow is { } baseRow ? new RowEditor(session, baseRow, Cursor, Columns, identities!, new RowCommands(session, baseRow, parameters)) : null;
        Lobs = new RowLobs(session, Cursor, Columns, identities);
        Values = new RowValues(session, Cursor, Columns, Lobs, _editor);
        for (int i = 0; i < Columns.Count && options.MaxColumnSize > 0; i++)
            Values.SettingsOf(i).MaxSize = options.MaxColumnSize;
        if (options.Holdability == ResultSetHoldability.CloseAtCommit)
            session.CloseAtCommit.Add(this);
    }

    public ConnectionSession Session { get; }

    public ResultOptions Options { get; }

    public ColumnMap Columns { get; }

    public RowCursor Cursor { get; }

    public RowLobs Lobs { get; }

    public RowValues Values { get; }

    public Interrupter Interrupter => _interrupter;

    public ResultSetMetaData MetaData => field ??= new ResultSetMetaData(Columns, Session.Provider, Options.Concurrency == ResultSetConcurrency.Updatable);

    public bool IsClosed => Values.IsClosed || Session.IsClosed;

    /// <summary>The cursor, of a result that must not be closed.</summary>
    public RowCursor OpenCursor
    {
        get
        {
            Values.ThrowIfClosed();
            return Cursor;
        }
    }

    public bool IsOnDeletedRow => !OpenCursor.IsDetached && Cursor.State.HasFlag(RowState.Deleted);

    public bool ShowsInsertedRow => _editor is { ShowsInsertedRow: true };

    /// <summary>Gives rows that belong to no statement.</summary>
    public static OpenResult Over(ConnectionSession session, StoredRows rows, string snapshotReason, bool showsPointers = false)
    {
        QueryPlan plan = QueryPlan.OfStoredRows with { SnapshotReason = snapshotReason, ShowsPointers = showsPointers };
        return new OpenResult(session, plan, rows, ResultOptions.Default, new Interrupter(), []);
    }

    public static OpenResult Empty(ConnectionSession session) => Over(session, new StoredRows(session.Spills), "");

    public ValueTask<bool> HasNextAsync(IoMode io) => RunAsync(Cursor.HasNextAsync, io);

    public async ValueTask<bool> IsBeforeFirstAsync(IoMode io) => OpenCursor.Row == 0 && await HasNextAsync(io).ConfigureAwait(false);

    public ValueTask<bool> NextAsync(IoMode io)
    {
        if (_editor is not null || _interrupter.HasTimeout)
            return MoveAsync(static (cursor, mode) => cursor.NextAsync(mode), io, scrolls: false);

        // The common case makes no closure and no state machine.
        Values.ThrowIfClosed();
        IoMode mode = _interrupter.Link(io);
        if (mode.CancellationToken.IsCancellationRequested)
            return ValueTask.FromException<bool>(_interrupter.Explain(null, io));
        CallGate.Pass pass = Session.Gate.Enter();
        ValueTask<bool> move;
        try
        {
            move = Cursor.NextAsync(mode);
        }
        catch (Exception exception)
        {
            move = ValueTask.FromException<bool>(exception);
        }

        if (!move.IsCompletedSuccessfully)
            return EndMoveAsync(move, pass, io);
        pass.Dispose();
        return new(move.Result);
    }

    /// <summary>Makes a move, which drops updates not yet written. A sensitive cursor then reads its row again.</summary>
    public ValueTask<bool> MoveAsync(Func<RowCursor, IoMode, ValueTask<bool>> move, IoMode io, bool scrolls = true)
    {
        Values.ThrowIfClosed();
        if (scrolls && !Cursor.IsScrollable)
            throw new InvalidOperationException("This result set only moves forward. Create its statement with a scrollable ResultSetType.");
        return RunAsync(
            async mode =>
            {
                _editor?.Cancel();
                bool isOnRow = await move(Cursor, mode).ConfigureAwait(false);
                if (isOnRow && Options.Type == ResultSetType.ScrollSensitive)
                    await _editor!.RefreshAsync(mode).ConfigureAwait(false);
                return isOnRow;
            },
            io);
    }

    public ValueTask<TResult> RunAsync<TResult>(Func<IoMode, ValueTask<TResult>> call, IoMode io)
    {
        Values.ThrowIfClosed();
        return Session.RunAsync(() => _interrupter.RunAsync(call, io), io);
    }

    /// <summary>Gives the editor, after checking that the cursor is where a call needs it.</summary>
    /// <param name="onInsertRow">Whether it must be on the insert row or on a row of the result; null for either.</param>
    public RowEditor Editor(bool? onInsertRow)
    {
        RowEditor editor = AnyEditor();
        if (onInsertRow is { } wanted && wanted != Cursor.IsDetached)
            throw new InvalidOperationException(wanted ? "The result set is not on the insert row. Call MoveToInsertRow first." : "The result set is on the insert row. Call InsertRow, or MoveToCurrentRow.");
        Values.ThrowIfUnreadable();
        return editor;
    }

    public RowEditor AnyEditor()
    {
        Values.ThrowIfClosed();
        Session.Gate.ThrowIfBusy();
        return Options.Concurrency == ResultSetConcurrency.Updatable
            ? _editor!
            : throw new InvalidOperationException("This result set is read-only. Create its statement with ResultSetConcurrency.Updatable.");
    }

    public ValueTask<bool> EditAsync(RowEditor editor, Func<RowEditor, IoMode, ValueTask> edit, IoMode io) => RunAsync(
        async mode =>
        {
            await edit(editor, mode).ConfigureAwait(false);
            return true;
        },
        io);

    public ValueTask<bool> RefreshAsync(IoMode io)
    {
        Values.ThrowIfClosed();
        if (_editor is null)
            throw new InvalidOperationException("Only an updatable or scroll-sensitive result set can read a row again.");
        if (Cursor.Row == 0 || Cursor.IsDetached)
            throw new InvalidOperationException("The result set is not on one of its rows.");
        return EditAsync(_editor, static (editor, mode) => editor.RefreshAsync(mode), io);
    }

    /// <summary>Makes a nested cursor close with this result set.</summary>
    public void Adopt(OpenResult nested)
    {
        _nested ??= [];
        _nested.RemoveAll(earlier => earlier.IsClosed);
        _nested.Add(nested);
    }

    /// <summary>Stores the rest of the rows, for a caller that holds the gate. If one fails, this closes the result set and throws.</summary>
    public async ValueTask FinishAsync(IoMode io)
    {
        try
        {
            await Cursor.DrainAsync(io).ConfigureAwait(false);
            Cursor.ThrowIfFailed();
        }
        catch
        {
            await CloseAsync(io).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Closes the result set, for a caller that holds the gate.</summary>
    public async ValueTask CloseAsync(IoMode io)
    {
        Values.IsClosed = true;
        _editor?.Dispose();
        if (Options.Holdability == ResultSetHoldability.CloseAtCommit)
            Session.CloseAtCommit.Remove(this);
        for (int i = 0; i < _nested?.Count; i++)
            await _nested[i].CloseAsync(io).ConfigureAwait(false);
        await Cursor.CloseAsync(io).ConfigureAwait(false);
    }

    public ValueTask DisposeAsync(IoMode io)
    {
        if (Values.IsClosed)
            return default;
        return Session.IsClosed ? CloseAsync(io) : Session.RunAsync(() => CloseAsync(io), io);
    }

    private async ValueTask<bool> EndMoveAsync(ValueTask<bool> move, CallGate.Pass pass, IoMode io)
    {
        using (pass)
        {
            try
            {
                return await move.ConfigureAwait(false);
            }
            catch (OperationCanceledException stopped)
            {
                throw _interrupter.Explain(stopped, io);
            }
        }
    }
}
