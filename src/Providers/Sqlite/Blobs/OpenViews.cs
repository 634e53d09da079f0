using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>
/// The views that hold a read transaction, and the handles kept for reuse. A new handle walks the value's page chain,
/// so handles are kept between calls while a transaction or a result set holds the lock anyway.
/// </summary>
internal sealed class OpenViews(ProviderContext context)
{
    private const int MaxIdle = 4;
    private const long ShortWalk = 256 << 10;

    private readonly List<SqliteView> _open = [];
    private readonly List<BlobHandle> _idle = [];
    private int _readers;

    public bool HasReaders => _readers > 0;

    public bool KeepsHandles => HasReaders || context.Transaction is not null;

    public void Add(SqliteView view) => _open.Add(view);

    public void Remove(SqliteView view) => _open.Remove(view);

    public void OnReaderOpened() => _readers++;

    public void OnReaderClosed()
    {
        _readers--;
        if (!KeepsHandles)
            Release(idleOnly: true);
    }

    /// <summary>Takes what <see cref="Find"/> gives out of the kept handles.</summary>
    public BlobHandle? Take(SqliteColumn column, long rowId) => Find(column, rowId) is { } handle && _idle.Remove(handle) ? handle : null;

    /// <summary>Finds a kept handle of the column: the row's own, or one that is cheap to move to it.</summary>
    public BlobHandle? Find(SqliteColumn column, long rowId)
    {
        int best = -1;
        for (int i = 0; i < _idle.Count; i++)
        {
            if (_idle[i].Column == column && (_idle[i].RowId == rowId || (best < 0 && _idle[i].Reach <= ShortWalk)))
                best = i;
        }

        if (best < 0)
            return null;
        BlobHandle handle = _idle[best];
        if (handle.RowId == rowId ? handle.IsAlive : handle.TryMove(rowId))
            return handle;
        _idle.RemoveAt(best);
        handle.Dispose();
        return null;
    }

    public void Keep(BlobHandle handle)
    {
        if (!KeepsHandles)
        {
            handle.Dispose();
            return;
        }

        if (_idle.Count == MaxIdle)
        {
            _idle[0].Dispose();
            _idle.RemoveAt(0);
        }

        _idle.Add(handle);
    }

    public void Release(bool idleOnly)
    {
        while (!idleOnly && _open.Count > 0)
            _open[^1].Release();
        foreach (BlobHandle handle in _idle)
            handle.Dispose();
        _idle.Clear();
    }
}
