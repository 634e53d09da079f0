using System.Text;
using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>A BLOB or TEXT value in its row.</summary>
internal sealed class SqliteStorage(SessionState session, SqliteBatch batch, SqliteRow row, SqliteColumn column, bool asText) : LobStorage
{
    private bool _canPatch;
    private bool _isObserved;
    private (object? Version, SqliteCell Cell) _found;

    public override string Description => $"{row.Table.Name}.{column.Name}";

    public override string TableName => row.Table.Name;

    public override long MaxLength => session.Database.MaxLength;

    public override string? ReadOnlyReason => column.IsReadOnly ? $"{Description} is a generated column, so it cannot be written." : null;

    public override bool RescansOnRead => !session.Views.KeepsHandles || row.Table.RowId is null;

    public override bool MayAlterWrites => _isObserved;

    public override Encoding TextEncoding => session.Catalog.TextEncoding;

    public override StorageBatch Batch => batch;

    private SqliteRow Row => row;

    private SqliteColumn Column => column;

    public override bool Equals(object? obj) => obj is SqliteStorage other && column.Name == other.Column.Name && row.IsSame(other.Row);

    public override int GetHashCode() => HashCode.Combine(column.Name, row.Hash());

    public override ValueTask<long> GetLengthAsync(IoMode io)
    {
        using SchemaPin pin = Pin(io);
        return new(Find(io).Length);
    }

    public override ValueTask<LobView> OpenViewAsync(IoMode io) => new(OpenView(io));

    public override ValueTask<int> ReadAsync(long offset, Memory<byte> buffer, IoMode io) =>
        TryReadAtOnce(offset, buffer.Span, out int count) ? new(count) : base.ReadAsync(offset, buffer, io);

    // While a handle is kept, nothing has changed the schema or the row.
    public override bool TryReadAtOnce(long offset, Span<byte> buffer, out int count)
    {
        count = 0;
        if (row.KeyRowId is not { } rowId)
            return false;
        BlobHandle? handle = session.Views.Find(column, rowId) ?? TryKeepHandle(rowId);
        if (handle is null)
            return false;
        count = (int)Math.Clamp(handle.Length - offset, 0, buffer.Length);
        return count == 0 || handle.TryRead(offset, buffer[..count]);
    }

    public override ValueTask<long> LockAsync(IoMode io)
    {
        // A write statement takes the database's write lock even if it changes nothing.
        session.ThrowIfTransactionLost();
        session.Database.Execute($"UPDATE {SqlSyntax.Quote(row.Table.Schema)}.{SqlSyntax.Quote(row.Table.Name)} SET {column.Quoted} = NULL WHERE 0", io);
        using SchemaPin pin = Pin(io);
        SqliteCell cell = Find(io);
        _isObserved = !cell.Column.IsUnobserved(cell.Table, session.Database, io);
        _canPatch = cell.Type == (asText ? "text" : "blob") && !_isObserved;
        return new(cell.Length);
    }

    public override bool WritesInPlace(LobSplice splice) => _canPatch && splice.NewLength == splice.OldLength;

    public override async ValueTask SpliceAsync(LobSplice splice, LobSource<byte> data, IoMode io)
    {
        using StagedSource? staged = data.ReadsDatabase ? new StagedSource(await session.Context.StageAsync(data, MaxLength, io).ConfigureAwait(false)) : null;
        SqliteCell cell;
        using (Pin(io))
            cell = Find(io);
        if (cell.Length != splice.OldLength)
            throw StorageErrors.ValueChanged(Description);
        session.Database.UncountedChanges++;
        if (WritesInPlace(splice) && await TryPatchAsync(cell, splice.Offset, staged ?? data, io).ConfigureAwait(false))
            return;
        await new ValueRewrite(session, row, cell, asText ? TextEncoding : null, Description).RunAsync(splice, staged ?? data, () => OpenView(io), io).ConfigureAwait(false);
    }

    private SchemaPin Pin(IoMode io) => session.Catalog.Pin(row.Table.Schema, io);

    // A row that is older than its column only shows the default, and has no bytes to patch.
    private async ValueTask<bool> TryPatchAsync(SqliteCell cell, long offset, LobSource<byte> data, IoMode io)
    {
        session.Views.Release(idleOnly: false);
        using BlobHandle? handle = BlobHandle.TryOpen(session.Database, cell.Table, cell.Column, cell.RowId, write: true);
        if (handle is null)
            return false;
        await handle.WriteAsync(offset, data, io).ConfigureAwait(false);
        return true;
    }

    private BlobHandle? TryKeepHandle(long rowId)
    {
        if (!session.Views.HasReaders)
            return null;
        using SchemaPin pin = Pin(IoMode.Sync);
        bool isSafe = row.Table.Generation == session.Catalog.Generation && !row.Table.ReadsUncommitted;
        BlobHandle? handle = isSafe ? BlobHandle.TryOpen(session.Database, row.Table, column, rowId, write: false) : null;
        if (handle is not null)
            session.Views.Keep(handle);
        return handle;
    }

    private SqliteView OpenView(IoMode io)
    {
        using SchemaPin pin = Pin(io);
        SqliteTable table = row.Verify(session.Catalog, session.RowIds, Description, io);

        // A dirty read has no version to go by, and only one step of a statement is safe from other writers.
        // That goes for a cache that is not shared yet too, since a connection may join it while the view is open.
        bool isDirty = table.ReadsUncommitted;
        object version = isDirty ? new object() : (session.Catalog.DataVersion(table, io), session.Database.TotalChanges, session.Database.UncountedChanges, session.Catalog.Generation);

        // Finding a row in a table without rowids reads all of its value.
        SqliteCell cell = table.RowId is null && version.Equals(_found.Version) ? _found.Cell : Find(io);
        _found = (version, cell);
        BlobHandle? handle = cell.Table.RowId is null || isDirty
            ? null
            : session.Views.Take(cell.Column, cell.RowId) ?? BlobHandle.TryOpen(session.Database, cell.Table, cell.Column, cell.RowId, write: false);
        if (handle is not null)
            return new SqliteView(session.Views, handle.Length, version, handle, null);

        session.Context.NoteLoadedWhole(cell.Length, isDirty ? "read_uncommitted lets others change it under a blob handle" : "SQLite has no blob handles for such a table");
        SqliteStatement loader = session.Database.Prepare(SqliteView.LoaderSql(cell.Table.Quoted, cell.Column.Quoted, row.Condition), io);
        for (int i = 0; i < row.Values.Length; i++)
            loader.Bind(i + 1, row.Values[i]);
        loader.Step(io.Uncancellable);
        return new SqliteView(session.Views, cell.Length, version, null, loader);
    }

    private SqliteCell Find(IoMode io)
    {
        SqliteTable table = row.Verify(session.Catalog, session.RowIds, Description, io);
        SqliteColumn current = table == row.Table ? column : table.Find(column.Name) ?? throw row.Gone(Description);

        // The row has only a pointer by now.
        if (column.ChunkedId is null && current.ChunkedId is not null)
            throw row.Gone(Description);
        string sql = $"SELECT typeof({current.Quoted}), octet_length({current.Quoted}), {table.RowId ?? "0"} FROM {table.Quoted} WHERE {row.Condition}";
        using SqliteRun run = session.Database.Start(sql, io, row.Values);
        if (!run.Step())
            throw row.Gone(Description);
        if (run.Text(0) is not { } type || type == "null")
            throw StorageErrors.ValueIsNull(Description);
        return new SqliteCell(table, current, RowId: run.Integer(2), type, Length: run.Integer(1));
    }
}
