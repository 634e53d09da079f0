using Microsoft.Win32.SafeHandles;

namespace LobDriver.Lobs;

/// <summary>One connection's temporary files, and their quota.</summary>
internal sealed class SpillPool(LobOptions options, Telemetry telemetry)
{
    private const int MaxCaches = 8;

    private readonly HashSet<SafeFileHandle> _files = [];
    private readonly List<IDisposable> _caches = [];
    private long _used;

    public int Threshold => options.SpillThreshold;

    public string Folder => options.SpillFolder ?? Path.GetTempPath();

    private long FreeBytes => options.SpillQuota - _used;

    public Spill Create() => new(this);

    /// <summary>Whether a spill of this size fits, counting the room that caches would give up.</summary>
    public bool HasRoomFor(long length)
    {
        bool staysInMemory = length <= Threshold;
        bool mayFitAfterEviction = _caches.Count > 0 && length <= options.SpillQuota;
        return staysInMemory || length <= FreeBytes || mayFitAfterEviction;
    }

    public void ThrowUnlessRoomFor(long length)
    {
        if (!HasRoomFor(length))
            throw QuotaExceeded();
    }

    /// <summary>Registers something that only saves time, to be disposed when it is old or its room is needed.</summary>
    public void AddCache(IDisposable cache)
    {
        if (_caches.Count == MaxCaches)
            EvictOldest();
        _caches.Add(cache);
    }

    public void RemoveCache(IDisposable cache) => _caches.Remove(cache);

    public void Reserve(long bytes)
    {
        while (bytes > FreeBytes && _caches.Count > 0)
            EvictOldest();
        if (bytes > FreeBytes)
            throw QuotaExceeded();
        _used += bytes;
    }

    public void Release(long bytes) => _used -= bytes;

    public SafeFileHandle OpenFile()
    {
        SafeFileHandle file = PrivateFile.Create(Folder);
        _files.Add(file);
        telemetry.NoteSpill(Folder);
        return file;
    }

    public void CloseFile(SafeFileHandle file)
    {
        _files.Remove(file);
        file.Dispose();
    }

    public void Close()
    {
        while (_caches.Count > 0)
            EvictOldest();
        foreach (SafeFileHandle file in _files)
            file.Dispose();
        _files.Clear();
    }

    private LobDriverException QuotaExceeded() => new(LobErrorCode.SpillQuotaExceeded, FormattableString.Invariant(
        $"Temporary storage would pass its quota of {options.SpillQuota:N0} bytes. Dispose temporary LOBs and result sets sooner, or raise LobOptions.SpillQuota."));

    private void EvictOldest()
    {
        IDisposable oldest = _caches[0];
        _caches.RemoveAt(0);
        oldest.Dispose();
    }
}
