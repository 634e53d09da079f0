using System.Runtime.InteropServices;

namespace LobDriver.Sqlite;

/// <summary>Holds one of SQLite's recursive mutexes, if there is one, and keeps its owner from being freed meanwhile.</summary>
internal readonly unsafe ref struct HeldMutex
{
    private readonly nint _mutex;
    private readonly SafeHandle _owner;

    public HeldMutex(nint mutex, SafeHandle owner)
    {
        _mutex = mutex;
        _owner = owner;
        if (mutex == 0)
            return;
        bool added = false;
        owner.DangerousAddRef(ref added);
        SqliteExports.MutexEnter(mutex);
    }

    public void Dispose()
    {
        if (_mutex == 0)
            return;
        SqliteExports.MutexLeave(_mutex);
        _owner.DangerousRelease();
    }
}
