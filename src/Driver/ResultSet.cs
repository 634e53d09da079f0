using System.Collections;
using System.Data.Common;
using System.Runtime.CompilerServices;
using LobDriver.Ado;
using LobDriver.Cursors;
using LobDriver.Editing;
using LobDriver.Execution;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;

namespace LobDriver;

/// <summary>
/// The rows of a query, and a position among them. It stays readable while other commands run on the connection.
/// Its getters are those of <see cref="ResultRow"/>, and its updaters are in <see cref="ResultSetUpdaters"/>.
/// </summary>
/// <inheritdoc cref="ResultRow" path="/remarks"/>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1710", Justification = "The name is JDBC's.")]
public sealed class ResultSet : ResultRow, IEnumerable<ResultRow>, IDisposable, IAsyncDisposable
{
    private readonly WarningList _warnings;

    internal ResultSet(OpenResult result, StatementBase? statement, WarningList warnings)
        : base(result)
    {
        Statement = statement;
        _warnings = warnings;
        FetchDirection = result.Options.FetchDirection;
    }

    /// <summary>How it moves. A sensitive one that cannot read its rows again is insensitive instead, with a warning.</summary>
    public ResultSetType Type => Result.Options.Type;

    /// <summary>Whether rows can be changed through it.</summary>
    public ResultSetConcurrency Concurrency => Result.Options.Concurrency;

    /// <summary>What the end of a transaction does to it.</summary>
    public ResultSetHoldability Holdability => Result.Options.Holdability;

    /// <summary>The statement that gave it; null for a cursor that came as a value.</summary>
    public StatementBase? Statement { get; }

    /// <summary>Its columns.</summary>
    public ResultSetMetaData MetaData => Result.MetaData;

    /// <inheritdoc cref="StatementBase.Warnings"/>
    public IReadOnlyList<LobWarning> Warnings => _warnings.ToList();

    /// <inheritdoc cref="StatementBase.FetchSize"/>
    public int FetchSize
    {
        get => Result.Cursor.FetchSize;
        set => Result.Cursor.FetchSize = ResultOptions.NotNegative(value);
    }

    /// <inheritdoc cref="StatementBase.FetchDirection"/>
    public FetchDirection FetchDirection
    {
        get;
        set => field = Result.Options.Check(value);
    }

    /// <summary>Whether the result set, its statement or its connection has been closed.</summary>
    public bool IsClosed => Result.IsClosed;

    /// <summary>The 1-based number of the current row, or 0 if there is none.</summary>
    public long Row => Result.Cursor.Row;

    /// <summary>Whether it has rows and is before the first. Finding out may fetch that row.</summary>
    public bool IsBeforeFirst => IoMode.Result(Result.IsBeforeFirstAsync(IoMode.Sync));

    /// <summary>Whether it is on the first row.</summary>
    public bool IsFirst => Cursor.Row == 1;

    /// <summary>Whether it is on the last row. Finding out may fetch the next.</summary>
    public bool IsLast => Cursor.Row > 0 && !IoMode.Result(Result.HasNextAsync(IoMode.Sync));

    /// <summary>Whether it has rows and is after the last.</summary>
    public bool IsAfterLast => Cursor.IsAfterLast;

    /// <summary>Whether the current row has been updated through this result set, or found changed when read again.</summary>
    public bool RowUpdated => !Cursor.IsDetached && Cursor.State.HasFlag(RowState.Updated);

    /// <summary>Whether the current row was inserted through this result set.</summary>
    public bool RowInserted => Cursor.IsDetached ? Result.ShowsInsertedRow : Cursor.State.HasFlag(RowState.Inserted);

    /// <summary>Whether the current row has been deleted. It keeps its place and number, but has no values.</summary>
    public bool RowDeleted => Result.IsOnDeletedRow;

    /// <summary>Whether the caller has only this, so that disposing it must close its statement.</summary>
    internal bool OwnsStatement { get; set; }

    private RowCursor Cursor => Result.OpenCursor;

    /// <inheritdoc cref="IsBeforeFirst"/>
    public Task<bool> IsBeforeFirstAsync(CancellationToken cancellationToken = default) => Result.IsBeforeFirstAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <inheritdoc cref="IsLast"/>
    public async Task<bool> IsLastAsync(CancellationToken cancellationToken = default) =>
        Cursor.Row > 0 && !await Result.HasNextAsync(IoMode.Async(cancellationToken)).ConfigureAwait(false);

    /// <summary>Moves to the next row, and says whether there is one. Every move drops updates that have not been written.</summary>
    public bool Next() => IoMode.Result(Result.NextAsync(IoMode.Sync));

    /// <inheritdoc cref="Next()"/>
    public Task<bool> NextAsync(CancellationToken cancellationToken = default) => Result.NextAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves over up to a count of rows, and copies them into the buffers given to <see cref="ColumnSettings.SetBuffer{T}(T[], bool[], long[])"/>.</summary>
    /// <returns>How many rows there were.</returns>
    public int Next(int rows) => IoMode.Result(Result.FetchAsync(rows, IoMode.Sync));

    /// <inheritdoc cref="Next(int)"/>
    public Task<int> NextAsync(int rows, CancellationToken cancellationToken = default) => Result.FetchAsync(rows, IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves to the row before, and says whether there is one.</summary>
    public bool Previous() => IoMode.Result(Result.MoveAsync((cursor, io) => cursor.MoveByAsync(-1, io), IoMode.Sync));

    /// <inheritdoc cref="Previous()"/>
    public Task<bool> PreviousAsync(CancellationToken cancellationToken = default) =>
        Result.MoveAsync((cursor, io) => cursor.MoveByAsync(-1, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves to the first row, and says whether there is one.</summary>
    public bool First() => IoMode.Result(Result.MoveAsync((cursor, io) => cursor.MoveToAsync(1, io), IoMode.Sync));

    /// <inheritdoc cref="First()"/>
    public Task<bool> FirstAsync(CancellationToken cancellationToken = default) =>
        Result.MoveAsync((cursor, io) => cursor.MoveToAsync(1, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves to the last row, which fetches all, and says whether there is one.</summary>
    public bool Last() => IoMode.Result(Result.MoveAsync((cursor, io) => cursor.MoveFromEndAsync(-1, io), IoMode.Sync));

    /// <inheritdoc cref="Last()"/>
    public Task<bool> LastAsync(CancellationToken cancellationToken = default) =>
        Result.MoveAsync((cursor, io) => cursor.MoveFromEndAsync(-1, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves to a row by its number, counted from the end if negative, and says whether there is one.</summary>
    public bool Absolute(long row) =>
        IoMode.Result(Result.MoveAsync((cursor, io) => row < 0 ? cursor.MoveFromEndAsync(row, io) : cursor.MoveToAsync(row, io), IoMode.Sync));

    /// <inheritdoc cref="Absolute(long)"/>
    public Task<bool> AbsoluteAsync(long row, CancellationToken cancellationToken = default) =>
        Result.MoveAsync((cursor, io) => row < 0 ? cursor.MoveFromEndAsync(row, io) : cursor.MoveToAsync(row, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves by a count of rows, backwards if negative, and says whether there is one.</summary>
    public bool Relative(long rows) => IoMode.Result(Result.MoveAsync((cursor, io) => cursor.MoveByAsync(rows, io), IoMode.Sync));

    /// <inheritdoc cref="Relative(long)"/>
    public Task<bool> RelativeAsync(long rows, CancellationToken cancellationToken = default) =>
        Result.MoveAsync((cursor, io) => cursor.MoveByAsync(rows, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves before the first row.</summary>
    public void BeforeFirst() => IoMode.Result(Result.MoveAsync((cursor, io) => cursor.MoveToAsync(0, io), IoMode.Sync));

    /// <inheritdoc cref="BeforeFirst()"/>
    public Task BeforeFirstAsync(CancellationToken cancellationToken = default) =>
        Result.MoveAsync((cursor, io) => cursor.MoveToAsync(0, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Moves after the last row, which fetches all.</summary>
    public void AfterLast() => IoMode.Result(Result.MoveAsync((cursor, io) => cursor.MoveFromEndAsync(0, io), IoMode.Sync));

    /// <inheritdoc cref="AfterLast()"/>
    public Task AfterLastAsync(CancellationToken cancellationToken = default) =>
        Result.MoveAsync((cursor, io) => cursor.MoveFromEndAsync(0, io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Writes the updated columns to exactly one row, and reads it again. If someone else has changed or deleted it, that is a <see cref="LobErrorCode.Conflict"/>.</summary>
    public void UpdateRow() => IoMode.Result(Result.EditAsync(Result.Editor(onInsertRow: false), (editor, io) => editor.UpdateAsync(io), IoMode.Sync));

    /// <inheritdoc cref="UpdateRow()"/>
    public Task UpdateRowAsync(CancellationToken cancellationToken = default) =>
        Result.EditAsync(Result.Editor(onInsertRow: false), (editor, io) => editor.UpdateAsync(io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Inserts the insert row, which then shows its defaults and generated key. A scrollable result set also gains it after its last row.</summary>
    public void InsertRow() => IoMode.Result(Result.EditAsync(Result.Editor(onInsertRow: true), (editor, io) => editor.InsertAsync(io), IoMode.Sync));

    /// <inheritdoc cref="InsertRow()"/>
    public Task InsertRowAsync(CancellationToken cancellationToken = default) =>
        Result.EditAsync(Result.Editor(onInsertRow: true), (editor, io) => editor.InsertAsync(io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Deletes exactly one row. If someone else has changed or deleted it, that is a <see cref="LobErrorCode.Conflict"/>.</summary>
    public void DeleteRow() => IoMode.Result(Result.EditAsync(Result.Editor(onInsertRow: false), (editor, io) => editor.DeleteAsync(io), IoMode.Sync));

    /// <inheritdoc cref="DeleteRow()"/>
    public Task DeleteRowAsync(CancellationToken cancellationToken = default) =>
        Result.EditAsync(Result.Editor(onInsertRow: false), (editor, io) => editor.DeleteAsync(io), IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Reads the current row again, and drops updates that have not been written. If the row is gone, <see cref="RowDeleted"/> is set.</summary>
    public void RefreshRow() => IoMode.Result(Result.RefreshAsync(IoMode.Sync));

    /// <inheritdoc cref="RefreshRow()"/>
    public Task RefreshRowAsync(CancellationToken cancellationToken = default) => Result.RefreshAsync(IoMode.Async(cancellationToken)).AsTask();

    /// <summary>Drops updates that have not been written.</summary>
    public void CancelRowUpdates() => Result.AnyEditor().Cancel();

    /// <summary>Moves to an empty row for <see cref="InsertRow"/>, and remembers the position.</summary>
    public void MoveToInsertRow() => Result.AnyEditor().MoveToInsertRow();

    /// <summary>Returns from the insert row to the position remembered.</summary>
    public void MoveToCurrentRow()
    {
        RowEditor editor = Result.AnyEditor();
        if (Cursor.IsDetached)
            editor.Cancel();
        Cursor.Reattach();
    }

    /// <summary>Gives a column's settings: its maximum size, its errors on NULL and truncation, and its buffers.</summary>
    public ColumnSettings Column(ColumnKey column) => Result.Values.SettingsOf(Result.Columns.Resolve(column));

    /// <inheritdoc cref="StatementBase.ClearWarnings"/>
    public void ClearWarnings() => _warnings.Clear();

    /// <summary>Gives the rest of the rows as a data reader, whose ordinals start at 0. Disposing it closes the result set.</summary>
    public DbDataReader AsDataReader() => new ResultSetDataReader(Result);

    /// <summary>Moves through the rest of the rows, passing over deleted ones. Each item is this result set, on that row.</summary>
    public IEnumerator<ResultRow> GetEnumerator()
    {
        while (Next())
        {
            if (!RowDeleted)
                yield return this;
        }
    }

    /// <inheritdoc cref="GetEnumerator"/>
    public IAsyncEnumerator<ResultRow> GetAsyncEnumerator(CancellationToken cancellationToken = default) => AsAsyncEnumerable(cancellationToken).GetAsyncEnumerator(cancellationToken);

    /// <inheritdoc cref="GetEnumerator"/>
    public async IAsyncEnumerable<ResultRow> AsAsyncEnumerable([EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        while (await NextAsync(cancellationToken).ConfigureAwait(false))
        {
            if (!RowDeleted)
                yield return this;
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Closes the result set. Its locators and streams live on.</summary>
    public void Dispose() => IoMode.Result(DisposeAsync(IoMode.Sync));

    /// <inheritdoc cref="Dispose"/>
    public ValueTask DisposeAsync() => DisposeAsync(IoMode.Async(default));

    /// <summary>Opens the cursor that a column of a result stands for; null for NULL.</summary>
    internal static async ValueTask<ResultSet?> OpenNestedAsync(OpenResult parent, ColumnKey column, IoMode io) =>
        await parent.OpenNestedAsync(column, io).ConfigureAwait(false) is { } nested ? new ResultSet(nested.Rows!, null, nested.Warnings) : null;

    private ValueTask DisposeAsync(IoMode io) => OwnsStatement ? io.DisposeAsync(Statement) : Result.DisposeAsync(io);
}
