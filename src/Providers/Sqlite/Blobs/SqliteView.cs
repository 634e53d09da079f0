using LobDriver.Providers;

namespace LobDriver.Sqlite;

/// <summary>
/// One version of a value, held by a read transaction. It reads by handle; where SQLite has no handles,
/// a running statement holds the transaction and the first read loads the whole value.
/// </summary>
internal sealed class SqliteView : LobView
{
    private readonly OpenViews _views;
    private BlobHandle? _handle;
    private SqliteStatement? _loader;
    private bool _isLoaded;

    public SqliteView(OpenViews views, long length, object version, BlobHandle? handle, SqliteStatement? loader)
    {
        _views = views;
        _handle = handle;
        _loader = loader;
        Length = length;
        Version = version;
        RescansOnRead = loader is not null;
        views.Add(this);
    }

    public override long Length { get; }

    public override object Version { get; }

    public override bool RescansOnRead { get; }

    /// <summary>A query whose first row costs nothing and whose second is the value.</summary>
    public static string LoaderSql(string table, string column, string condition) =>
        $"SELECT NULL UNION ALL SELECT CAST({column} AS BLOB) FROM {table} WHERE {condition}";

    public override ValueTask<bool> TryReadAsync(long offset, Memory<byte> buffer, IoMode io) => new(TryRead(offset, buffer.Span));

    public bool TryRead(long offset, Span<byte> buffer)
    {
        if (_handle is not null)
            return _handle.TryRead(offset, buffer);
        if (_loader is null)
            return false;
        if (!_isLoaded)
            _isLoaded = _loader.Step(IoMode.Sync);
        if (!_isLoaded || _loader.GetBlob(0).Length != Length)
            return false;
        _loader.GetBlob(0).Slice((int)offset, buffer.Length).CopyTo(buffer);
        return true;
    }

    public override ValueTask CloseAsync(IoMode io)
    {
        Release();
        return default;
    }

    public void Release()
    {
        _views.Remove(this);
        if (_handle is not null)
            _views.Keep(_handle);
        _loader?.Dispose();
        _handle = null;
        _loader = null;
    }
}
