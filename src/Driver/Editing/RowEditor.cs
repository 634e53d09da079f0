using System.Globalization;
using LobDriver.Parameters;
using LobDriver.Planning;
using LobDriver.Providers;
using LobDriver.Rows;
using LobDriver.Session;
using LobDriver.Values;

namespace LobDriver.Editing;

/// <summary>Reads a result set's rows again from their table, and writes them back. Callers hold the gate.</summary>
internal sealed class RowEditor(ConnectionSession session, BaseRow baseRow, RowCursor cursor, ColumnMap columns, RowIdentities identities, RowCommands commands) : IDisposable
{
    private readonly RowComparer _comparer = new(session, baseRow, columns);
    private readonly OrderedDictionary<ColumnInfo, SqlValue> _pending = [];
    private bool _showsInsertedRow;

    public bool HasPending => _pending.Count > 0;

    /// <summary>Whether the cursor is on the insert row, and that row has just been inserted.</summary>
    public bool ShowsInsertedRow => cursor.IsDetached && _showsInsertedRow;

    private string TableName => baseRow.Source.Table.QualifiedName.Name;

    public bool TryGetPending(int ordinal, out SqlValue value)
    {
        value = default;
        return columns.Traced(ordinal) is { } traced && _pending.TryGetValue(traced.Column, out value);
    }

    public void Set(int ordinal, SqlValue value)
    {
        if (columns.Traced(ordinal) is not { Column.IsReadOnly: false } traced)
            throw new InvalidOperationException($"Column {columns.Describe(ordinal)} is read-only, because it is an expression or the database generates it.");
        if (ShowsInsertedRow)
            MoveToInsertRow();
        _pending[traced.Column] = value;
    }

    public void Cancel() => _pending.Clear();

    public void MoveToInsertRow()
    {
        Cancel();
        _showsInsertedRow = false;
        cursor.Detach(new FetchedRow(new SqlValue[columns.Fetched.Count], null));
    }

    public async ValueTask UpdateAsync(IoMode io)
    {
        if (!HasPending)
            return;
        FetchedRow row = cursor.Snapshot();
        SqlValue[] before = IdentityOf(row), identity = before;
        await ChangeAsync(async changes => identity = await commands.UpdateAsync(await LockAsync(row, io).ConfigureAwait(false), before, changes, io).ConfigureAwait(false), io).ConfigureAwait(false);
        identities.OnUpdated(before, identity);
        Cancel();
        Show(await ReadAsync(identity, null, row, io.Uncancellable).ConfigureAwait(false), row, cursor.State | RowState.Updated);
    }

    public async ValueTask InsertAsync(IoMode io)
    {
        SqlValue[] identity = [];
        await ChangeAsync(async changes => identity = await commands.InsertAsync(changes, io).ConfigureAwait(false), io).ConfigureAwait(false);
        MoveToInsertRow();
        if (await ReadAsync(identity, null, cursor.Snapshot(), io.Uncancellable).ConfigureAwait(false) is not { } row)
            return;
        cursor.Append(row);
        cursor.Detach(row);
        _showsInsertedRow = true;
    }

    public async ValueTask DeleteAsync(IoMode io)
    {
        Cancel();
        FetchedRow row = cursor.Snapshot();
        await ChangeAsync(async _ => await commands.DeleteAsync(await LockAsync(row, io).ConfigureAwait(false), io).ConfigureAwait(false), io).ConfigureAwait(false);
        Show(null, row, cursor.State);
    }

    /// <summary>Shows the current row as it is now, or as deleted.</summary>
    public async ValueTask RefreshAsync(IoMode io)
    {
        Cancel();
        FetchedRow row = cursor.Snapshot();

        // Another row may have taken the key of one that this cursor deleted.
        if (cursor.State.HasFlag(RowState.Deleted))
            return;
        FetchedRow? now = await ReadAsync(IdentityOf(row), row.Stamp, row, io).ConfigureAwait(false);
        if (now is { } found)
            identities.OnRead(FetchedIdentityOf(found));
        if (now is { } same && _comparer.IsIdentical(row, _comparer.WitnessesOf(same.Values)))
            cursor.Replace(same, cursor.State, remembers: false);
        else
            Show(now, row, cursor.State | (now is null ? 0 : RowState.Updated));
    }

    public void Dispose() => _comparer.Dispose();

    private SqlValue[] IdentityOf(FetchedRow row) => identities.Current(FetchedIdentityOf(row));

    private SqlValue[] FetchedIdentityOf(FetchedRow row) => Array.ConvertAll(baseRow.Source.Identity, slot => row.Values[columns.Ordinal(slot)]);

    // Text may be meant for a column of any type that has a text form, such as an enum or JSON.
    private Dictionary<ColumnInfo, SqlValue> Assignments(SqlValue[] values) => _pending.Keys.Zip(values).ToDictionary(
        entry => entry.First, entry => entry.Second.Reference is string text && IsColumnsOwnText(entry.First, text) ? TargetTypes.Untyped(text) : entry.Second);

    // A column that refers to its value reads as the reference's number. Any other text for it is content.
    private bool IsColumnsOwnText(ColumnInfo column, string text) =>
        column.Kind == LobColumnKind.None || (column.Kind == LobColumnKind.Reference && FetchedNumberOf(column)?.ToString(CultureInfo.InvariantCulture) == text);

    private long? FetchedNumberOf(ColumnInfo column) =>
        cursor.GetValue(Enumerable.Range(0, columns.Count).First(ordinal => columns.Traced(ordinal)?.Column == column)).Whole;

    private void Show(FetchedRow? now, FetchedRow before, RowState state) => cursor.Replace(now ?? before, now is null ? state | RowState.Deleted : state);

    private async ValueTask ChangeAsync(Func<Dictionary<ColumnInfo, SqlValue>, ValueTask> change, IoMode io)
    {
        SqlValue[] values = [.. _pending.Values];
        ParameterValues.Check(values);
        try
        {
            await session.BeforeCommandAsync(SqlEffect.Changes, io).ConfigureAwait(false);
            using var readAhead = new ReadAhead(session);
            bool readsAhead = await session.Chunks.ShouldReadAheadAsync([baseRow.Source.Table.QualifiedName], values, io).ConfigureAwait(false);
            SqlValue[] bound = readsAhead ? await readAhead.ReadAsync(values, io).ConfigureAwait(false) : values;
            await session.Writes.InScopeAsync(() => change(Assignments(bound)), io).ConfigureAwait(false);
        }
        finally
        {
            await ParameterValues.CloseInputsAsync(values, io).ConfigureAwait(false);
        }
    }

    private async ValueTask<RowHandle> LockAsync(FetchedRow row, IoMode io)
    {
        SqlValue[] identity = IdentityOf(row);
        if (session.ProviderSession.OpenRow(baseRow.Source.Table, identity, row.Stamp) is not { } handle || await commands.LockAsync(handle, io).ConfigureAwait(false) is not { } witnesses)
            throw Conflict("deleted, or its key changed");
        return _comparer.IsUnchangedByOthers(row, identity, witnesses) ? handle : throw Conflict("changed");
    }

    private LobDriverException Conflict(string how) =>
        new(LobErrorCode.Conflict, $"The row of {TableName} has been {how}, since it was read. Nothing was written. Call RefreshRow to see it as it is now.");

    private async ValueTask<FetchedRow?> ReadAsync(SqlValue[] identity, object? stamp, FetchedRow before, IoMode io)
    {
        if (session.ProviderSession.OpenRow(baseRow.Source.Table, identity, stamp) is not { } handle || await commands.ReadAsync(handle, io).ConfigureAwait(false) is not { } row)
            return null;
        if (!handle.IsCertain(io) && !_comparer.IsUnchangedByOthers(before, identity, _comparer.WitnessesOf(row.Values)))
            return null;
        for (int i = 0; i < columns.Count; i++)
            row.Values[i] = columns.Traced(i) is null && !commands.Renews(i) ? before.Values[i] : row.Values[i];
        _comparer.OnRead(row, identity);
        return row;
    }
}
