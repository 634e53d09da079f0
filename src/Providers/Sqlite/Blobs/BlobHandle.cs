using System.Buffers;
using LobDriver.Providers;
using SQLitePCL;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>SQLite's incremental access to one value. While it is open it holds a read transaction.</summary>
internal sealed class BlobHandle : IDisposable
{
    private const int PieceSize = 256 << 10;

    private readonly SqliteDatabase _database;
    private readonly SqliteExports? _exports;
    private readonly sqlite3_blob _handle;

    private BlobHandle(SqliteDatabase database, sqlite3_blob handle, SqliteColumn column, long rowId)
    {
        _database = database;
        _exports = database.Exports;
        _handle = handle;
        Column = column;
        RowId = rowId;
        Length = sqlite3_blob_bytes(handle);
    }

    public SqliteColumn Column { get; }

    public long RowId { get; private set; }

    public int Length { get; private set; }

    /// <summary>How far it has walked the page chain, which is what closing it would throw away.</summary>
    public long Reach { get; private set; }

    /// <summary>False once the row has been changed, which only a read can tell.</summary>
    public bool IsAlive
    {
        get
        {
            byte first = 0;
            return Length == 0 || TryRead(0, new Span<byte>(ref first));
        }
    }

    private nint Pointer => _handle.IsClosed ? 0 : _handle.DangerousGetHandle();

    /// <summary>Gives null where handles do not work: on a number, in a row that is older than the column, or in some kinds of table.</summary>
    public static BlobHandle? TryOpen(SqliteDatabase database, SqliteTable table, SqliteColumn column, long rowId, bool write)
    {
        int result = sqlite3_blob_open(database.Handle, table.Schema, table.Name, column.Name, rowId, write ? 1 : 0, out sqlite3_blob handle);
        if (result == SQLITE_OK)
            return new BlobHandle(database, handle, column, rowId);
        using (handle)
        {
            if (result != SQLITE_ERROR)
                database.Check(result);
        }

        return null;
    }

    /// <summary>Fills a value that a statement has just stored as zeros.</summary>
    public static async ValueTask FillAsync(SqliteDatabase database, SqliteTable table, SqliteColumn column, long rowId, LobSource<byte> data, IoMode io)
    {
        using BlobHandle target = TryOpen(database, table, column, rowId, write: true) ?? throw new LobDriverException(
            LobErrorCode.DatabaseError, $"SQLite would not open {table.Name}.{column.Name} to fill in the new value, so the write was undone. Bind the value as bytes.");
        await target.WriteAsync(0, data, io).ConfigureAwait(false);
    }

    public async ValueTask WriteAsync(long offset, LobSource<byte> data, IoMode io)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent((int)Math.Clamp(data.Length!.Value, 1, PieceSize));
        try
        {
            while (await data.ReadAsync(buffer, io).ConfigureAwait(false) is > 0 and int count)
            {
                io.ThrowIfCancelled();
                _database.Check(sqlite3_blob_write(_handle, buffer.AsSpan(0, count), (int)offset));
                offset += count;
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>Moves to another row, which is cheaper than opening. After a failure the handle is useless.</summary>
    public unsafe bool TryMove(long rowId)
    {
        if ((_exports is not null ? _exports.BlobReopen(Pointer, rowId) : sqlite3_blob_reopen(_handle, rowId)) != SQLITE_OK)
            return false;
        RowId = rowId;
        Length = _exports is not null ? _exports.BlobBytes(Pointer) : sqlite3_blob_bytes(_handle);
        Reach = 0;
        return true;
    }

    /// <summary>Gives false if the row has been changed since the handle was opened.</summary>
    public unsafe bool TryRead(long offset, Span<byte> buffer)
    {
        Reach = Math.Max(Reach, offset + buffer.Length);
        int result;
        fixed (byte* target = buffer)
            result = _exports is not null ? _exports.BlobRead(Pointer, target, buffer.Length, (int)offset) : sqlite3_blob_read(_handle, buffer, (int)offset);
        if (result is not (SQLITE_OK or SQLITE_ABORT))
            _database.Check(result);
        return result == SQLITE_OK;
    }

    public void Dispose() => _handle.Dispose();
}
