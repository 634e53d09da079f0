using System.Runtime.InteropServices;

namespace LobDriver.Sqlite;

/// <summary>
/// Direct pointers into one library, for the calls made for every row and those that SQLitePCLRaw lacks.
/// Going through its safe handles costs more than these calls themselves.
/// </summary>
internal sealed unsafe class SqliteExports(nint library)
{
    public readonly delegate* unmanaged[Cdecl]<nint, int> Step = (delegate* unmanaged[Cdecl]<nint, int>)Export(library, "sqlite3_step");

    public readonly delegate* unmanaged[Cdecl]<nint, long, int> BlobReopen = (delegate* unmanaged[Cdecl]<nint, long, int>)Export(library, "sqlite3_blob_reopen");

    public readonly delegate* unmanaged[Cdecl]<nint, byte*, int, int, int> BlobRead = (delegate* unmanaged[Cdecl]<nint, byte*, int, int, int>)Export(library, "sqlite3_blob_read");

    public readonly delegate* unmanaged[Cdecl]<nint, int> Reset = (delegate* unmanaged[Cdecl]<nint, int>)Export(library, "sqlite3_reset");

    public readonly delegate* unmanaged[Cdecl]<nint, int, byte*, int, nint, int> BindText = (delegate* unmanaged[Cdecl]<nint, int, byte*, int, nint, int>)Export(library, "sqlite3_bind_text");

    public readonly delegate* unmanaged[Cdecl]<nint, int, byte*, int, nint, int> BindBlob = (delegate* unmanaged[Cdecl]<nint, int, byte*, int, nint, int>)Export(library, "sqlite3_bind_blob");

    // Null in a build without threads.
    public readonly delegate* unmanaged[Cdecl]<nint, void> MutexEnter = (delegate* unmanaged[Cdecl]<nint, void>)OptionalExport(library, "sqlite3_mutex_enter");

    public readonly delegate* unmanaged[Cdecl]<nint, void> MutexLeave = (delegate* unmanaged[Cdecl]<nint, void>)OptionalExport(library, "sqlite3_mutex_leave");

    public readonly delegate* unmanaged[Cdecl]<nint, nint> DbMutex = (delegate* unmanaged[Cdecl]<nint, nint>)Export(library, "sqlite3_db_mutex");

    public readonly delegate* unmanaged[Cdecl]<nint, long, void> SetLastRowId = (delegate* unmanaged[Cdecl]<nint, long, void>)Export(library, "sqlite3_set_last_insert_rowid");

    // Gives the state of the hook that it replaces.
    public readonly delegate* unmanaged[Cdecl]<nint, nint, nint, nint> SetUpdateHook = (delegate* unmanaged[Cdecl]<nint, nint, nint, nint>)Export(library, "sqlite3_update_hook");

    // These neither block nor call back.
    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int> BlobBytes = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int>)Export(library, "sqlite3_blob_bytes");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int, nint> ColumnValue = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int, nint>)Export(library, "sqlite3_column_value");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int> ValueType = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int>)Export(library, "sqlite3_value_type");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, long> ValueInt64 = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, long>)Export(library, "sqlite3_value_int64");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, double> ValueDouble = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, double>)Export(library, "sqlite3_value_double");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int> ValueBytes = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int>)Export(library, "sqlite3_value_bytes");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, byte*> ValueBlob = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, byte*>)Export(library, "sqlite3_value_blob");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int, long, int> BindInt64 = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int, long, int>)Export(library, "sqlite3_bind_int64");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int, double, int> BindDouble = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int, double, int>)Export(library, "sqlite3_bind_double");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int> GetAutocommit = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int>)Export(library, "sqlite3_get_autocommit");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int> TotalChanges = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int>)Export(library, "sqlite3_total_changes");

    public readonly delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int> Changes = (delegate* unmanaged[Cdecl, SuppressGCTransition]<nint, int>)Export(library, "sqlite3_changes");

    private static nint Export(nint library, string name) => NativeLibrary.GetExport(library, name);

    private static nint OptionalExport(nint library, string name) => NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0;
}
