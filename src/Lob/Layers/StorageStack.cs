using LobDriver.Providers;

namespace LobDriver.Lobs;

/// <summary>The layers over a storage: a read cache, and above it a write window. Clones of a locator share them.</summary>
internal sealed class StorageStack
{
    private readonly CachingStorage? _cache;
    private int _owners = 1;

    public StorageStack(LobHost host, LobStorage storage, Prefetch prefetch)
    {
        if (storage.IsTransactional)
        {
            LobStorage observed = host.Telemetry.IsEnabled ? new ObservedStorage(storage, host.Telemetry) : storage;
            _cache = new CachingStorage(observed, host, prefetch);
        }

        Window = new WriteWindow(_cache ?? storage, host, storage);
    }

    public WriteWindow Window { get; }

    public StorageStack Share()
    {
        _owners++;
        return this;
    }

    /// <summary>Gives true for the last owner.</summary>
    public bool Release()
    {
        _owners--;
        if (_owners == 0)
            _cache?.Dispose();
        return _owners == 0;
    }
}
