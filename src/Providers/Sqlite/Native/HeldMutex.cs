using System.Runtime.InteropServices;

namespace LobDriver.Sqlite;

/// <summary>Holds a connection's recursive mutex, if it has one, and keeps the connection from being freed meanwhile.</summary>
internal readonly unsafe ref struct HeldMutex
{
    private readonly SqliteExports _exports;
    private readonly SafeHandle _owner;
    private readonly nint _mutex;

    public HeldMutex(SqliteExports exports, SafeHandle owner)
    {
        _exports = exports;
        _owner = owner;
        _mutex = exports.MutexEnter is null ? 0 : exports.DbMutex(owner.DangerousGetHandle());
        if (_mutex == 0)
            return;
        bool added = false;
        owner.DangerousAddRef(ref added);
        exports.MutexEnter(_mutex);
    }

    public void Dispose()
    {
        if (_mutex == 0)
            return;
        _exports.MutexLeave(_mutex);
        _owner.DangerousRelease();
    }
}
