using SQLitePCL;
using static SQLitePCL.raw;

namespace LobDriver.Sqlite;

/// <summary>Shares the connection's one update hook, which is installed only while someone listens.</summary>
internal sealed class UpdateHook(SqliteDatabase database)
{
    private Listener? _listeners;

    public delegate void Listener(int operation, utf8z schema, string table, long rowId);

    public void Add(Listener listener)
    {
        if (_listeners is null)
            sqlite3_update_hook(database.Handle, (delegate_update)OnUpdate, null);
        _listeners += listener;
    }

    public void Remove(Listener? listener)
    {
        if (_listeners is not null && (_listeners -= listener) is null && !database.Handle.IsClosed)
            sqlite3_update_hook(database.Handle, (delegate_update?)null, null);
    }

    public void Close() => Remove(_listeners);

    private void OnUpdate(object state, int operation, utf8z schema, utf8z table, long rowId) => _listeners?.Invoke(operation, schema, table.utf8_to_string(), rowId);
}
